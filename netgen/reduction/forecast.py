"""Predict from sensitivities what dropping a set of species would do to the targets.

A species vanishes with the reactions that form it, so the first-order effect is the sum of their
sensitivities. But a reactant that loses the share f of its sinks builds up by 1 / (1 - f), and the
prediction is raised by that factor.
"""

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csc_array

from netgen.reduction.adjoint import Adjoint, Trajectory
from netgen.reduction.probe import unknown_index
from netgen.zone.conditions import Floats
from netgen.zone.result import Evolution

Mask = NDArray[np.bool_]

MOST_TIMES = 10  # at which each zone's targets are predicted
LARGEST_SHARE = 0.35  # of the species, in one round
STEP_SIZES = (0.001, 0.003, 0.01, 0.03, 0.1, 0.3, 1.0)  # of the error allowed; cheap removals go first
STRANDED = 0.02  # a species with less than this share left of its sources or its sinks goes too


class Forecast:
    def __init__(
        self,
        run: Evolution,
        zones: list[int],
        targets: list[str],
        judged: Mask,
        scales: Floats,
        errors: Floats,
    ) -> None:
        """`judged`, `scales` and the present `errors` have a row for each row of the run."""
        self.species = run.species
        adjoint = Adjoint(run.chemistry, run.evolve_temperature)
        probe, rows = adjoint.probe, np.arange(len(run.times)).reshape(run.shape)
        moments = np.flatnonzero(judged[rows[0]])
        moments = moments[np.unique(np.linspace(len(moments) - 1, 0, MOST_TIMES).round().astype(int))]
        unknowns = [unknown_index(run.chemistry, name, run.evolve_temperature) for name in targets]
        n_h = run.conditions[:, [run.chemistry.conditions.index("n_H")]]
        units = scales * np.where(np.less(unknowns, len(run.species)), n_h, 1.0)
        to_rates, to_start, fluxes = [], [], []
        for zone in rows[zones]:
            path = Trajectory(run.times[zone], run.states[zone], run.conditions[zone])
            response = adjoint.response(path, [(moment, index) for moment in moments for index in unknowns])
            to_rates.append(response.to_rates / units[zone[moments]].ravel())
            to_start.append(response.to_start / units[zone[moments]].ravel())
            fluxes.append(response.fluxes[:, :: len(targets)])
        # By reaction or species, then by zone and time, then by target.
        shape = (-1, len(zones) * len(moments), len(targets))
        self._to_rates, self._to_start = (
            np.nan_to_num(np.hstack(part), nan=0.0, posinf=0.0, neginf=0.0).reshape(shape)
            for part in (to_rates, to_start)
        )
        self._fluxes = np.hstack(fluxes)
        self._errors = errors[rows[zones][:, moments].ravel()]

        self._reactants, self._products = probe.reactants.T.tocsr(), probe.products.T.tocsr()
        self._losses, self._gains = (-probe.changes).maximum(0).tocsc(), probe.changes.maximum(0).tocsc()
        self._total_loss = self._losses @ self._fluxes + 1e-300
        # How much of each species' sinks, then of its sources, each reaction is on average.
        self._shares = [_mean_shares(side, self._fluxes) for side in (self._losses, self._gains)]

    def removals(self, required: set[str], allowed: float) -> list[list[str]]:
        """Groups of species to drop, cheapest first, that are expected to stay within the error allowed."""
        free = np.array([name not in required for name in self.species])
        dropped, change = np.zeros_like(free), np.zeros_like(self._errors)
        moves: list[list[str]] = []
        costs = np.zeros(len(free))  # as last seen
        for step_size in STEP_SIZES:
            for index in np.argsort(costs, kind="stable"):
                if dropped.sum() > LARGEST_SHARE * len(free):
                    return moves
                if free[index] and not dropped[index] and costs[index] <= 3 * step_size * allowed:
                    wider = self._with_stranded(dropped, index, free)
                    new = self._change(wider)
                    costs[index] = np.abs(new - change).max()
                    if costs[index] <= step_size * allowed and np.abs(self._errors + new).max() <= allowed:
                        others = [i for i in np.flatnonzero(wider & ~dropped) if i != index]
                        moves.append([self.species[i] for i in (index, *others)])
                        dropped, change = wider, new
        return moves

    def _with_stranded(self, dropped: Mask, index: int, free: Mask) -> Mask:
        dropped = dropped.copy()
        dropped[index] = True
        while True:
            lost = (self._reactants @ dropped + self._products @ dropped) > 0
            stranded = np.max([shares @ lost for shares in self._shares], axis=0) > 1 - STRANDED
            if not (stranded := stranded & free & ~dropped).any():
                return dropped
            dropped |= stranded

    def _change(self, dropped: Mask) -> Floats:
        cut = np.flatnonzero((self._products @ dropped > 0) & (self._reactants @ dropped == 0))
        losses = self._losses[:, cut]
        build_up = 1 / np.maximum(1 - (losses @ self._fluxes[cut]) / self._total_loss, STRANDED)
        factors = 1 + losses.sign().T @ (build_up - 1)
        return -np.einsum("rs,rst->st", factors, self._to_rates[cut]) - self._to_start[dropped].sum(axis=0)


def _mean_shares(counts: csc_array, fluxes: Floats) -> csc_array:
    totals = counts @ fluxes
    inverse = np.divide(1.0, totals, out=np.zeros_like(totals), where=totals > 1e-290)
    entries = counts.tocoo()
    shares = entries.data * np.einsum("es,es->e", inverse[entries.row], fluxes[entries.col])
    active = np.maximum(np.count_nonzero(inverse, axis=1), 1)
    return csc_array((shares / active[entries.row], (entries.row, entries.col)), shape=counts.shape)
