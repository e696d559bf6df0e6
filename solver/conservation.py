"""Correct abundances so that they hold given totals of each element and of charge.

The correction is the smallest in relative terms, so a trace species stays a trace and an absent one stays absent.
It extends consistent multi-fluid advection (Plewa & Mueller 1999, A&A 342, 179; Glover et al. 2010, MNRAS 404, 2).
"""

from collections.abc import Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from solver.lanes import Operand

# Two rows are alike when one molecule holds nearly all of two elements; a slightly larger diagonal keeps them apart.
REGULARISATION = 1e-13
EMPTY_ROW = 1e-200


def dot(weights: Iterable[Operand], values: Iterable[Operand]) -> Operand:
    total = 0.0
    for weight, value in zip(weights, values, strict=True):
        total = total + value * weight
    return total


def totals(rows: NDArray[np.float64], values: Sequence[Operand]) -> list[Operand]:
    return [dot(row, values) for row in rows.tolist()]


def correction(
    rows: NDArray[np.float64], amounts: Sequence[Operand], missing: Sequence[Operand]
) -> list[Operand]:
    """Changes amounts_s * sum_k rows_ks x_k that add `missing` to the rows' totals."""
    # Rows that share species with few others go first, which keeps the elimination sparse.
    links = np.count_nonzero(np.abs(rows) @ np.abs(rows).T, axis=1)
    order = [k for k in np.argsort(links, kind="stable") if links[k]]
    rows = rows[order]
    matrix = [totals(rows[: k + 1] * rows[k], amounts) for k in range(len(rows))]
    multipliers = _solve_symmetric(matrix, [missing[k] for k in order])
    return [amount * share for amount, share in zip(amounts, totals(rows.T, multipliers), strict=True)]


def _solve_symmetric(lower: list[list[Operand]], b: list[Operand]) -> list[Operand]:
    """Gaussian elimination on the lower triangle of a positive semi-definite matrix."""
    size = len(b)
    for k in range(size):
        lower[k][k] = lower[k][k] * (1.0 + REGULARISATION) + EMPTY_ROW
    for k in range(size):
        for i in range(k + 1, size):
            factor = lower[i][k] / lower[k][k]
            b[i] = b[i] - factor * b[k]
            for j in range(k + 1, i + 1):
                lower[i][j] = lower[i][j] - factor * lower[j][k]
    for k in reversed(range(size)):
        b[k] = (b[k] - dot([lower[i][k] for i in range(k + 1, size)], b[k + 1 :])) / lower[k][k]
    return b
