"""The layout of a sparse LU factorisation without pivoting, fixed when the network is compiled."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Pivot:
    """One elimination: the later rows that have an entry in its column, and the later columns in its row."""

    index: int
    rows: tuple[int, ...]
    columns: tuple[int, ...]


@dataclass(frozen=True)
class SparseLU:
    pivots: list[Pivot]  # in the order of elimination
    position: dict[tuple[int, int], int]  # of each (row, column) in the stored matrix, row by row

    @property
    def multiply_adds(self) -> int:
        return sum(len(pivot.rows) * len(pivot.columns) for pivot in self.pivots)


def plan_factorisation(size: int, entries: Iterable[tuple[int, int]]) -> SparseLU:
    """Take next the diagonal entry that costs least (Markowitz 1957, Manage. Sci. 3, 255).

    The last unknown, T, stays last: its row and column are dense, and in other units.
    """
    columns_of: list[set[int]] = [set() for _ in range(size)]
    rows_of: list[set[int]] = [set() for _ in range(size)]
    for row, column in entries:
        if row != column:
            columns_of[row].add(column)
            rows_of[column].add(row)
    pivots, remaining = [], set(range(size - 1))
    while remaining:
        index = min(remaining, key=lambda i: (len(rows_of[i]) * len(columns_of[i]), i))
        remaining.remove(index)
        pivots.append(Pivot(index, tuple(sorted(rows_of[index])), tuple(sorted(columns_of[index]))))
        for row in rows_of[index]:
            columns_of[row] = (columns_of[row] | columns_of[index]) - {row, index}
        for column in columns_of[index]:
            rows_of[column] = (rows_of[column] | rows_of[index]) - {column, index}
    pivots.append(Pivot(size - 1, (), ()))
    stored = [(row, pivot.index) for pivot in pivots for row in (pivot.index, *pivot.rows)]
    stored += [(pivot.index, column) for pivot in pivots for column in pivot.columns]
    return SparseLU(pivots, {entry: position for position, entry in enumerate(sorted(stored))})
