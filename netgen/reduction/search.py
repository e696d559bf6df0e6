"""Drop species in rounds. Sensitivities propose each round, and integration decides how much of it stands."""

import contextlib
import io
import json
import tempfile
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from netgen.reduction.forecast import Forecast
from netgen.reduction.probe import unknown_index
from netgen.reduction.subnetwork import Subnetworks, network_text
from netgen.reduction.trials import SEED, Trial, Trials, zone_trials
from netgen.zone.conditions import Floats
from netgen.zone.loading import ZoneSource, load_zone
from netgen.zone.result import Evolution
from netgen.zone.specs import chemistry_of
from solver.contract import Chemistry
from solver.inputs.errors import Failure, InputError, Problems
from solver.inputs.files import atomic_write

TOLERANCE, FLOOR = 0.1, 1e-15
MARGIN = 0.8  # the share of the tolerance that the fit may use; the rest is for states that it has not seen
MOST_SETBACKS = 4  # rounds that drop nothing
ZONES_STUDIED = (8, 64, 3000)  # in a round: at least, at most, and at most this over the number of species


@dataclass(frozen=True)
class Reduction:
    """A smaller network. Its errors are the worst relative ones against the whole network, by target."""

    species: tuple[str, ...]
    fitted_errors: dict[str, float]
    held_out_errors: dict[str, float]  # on states that played no part in choosing the species
    report: str = field(repr=False)
    text: str = field(repr=False)  # of the network file

    def save(self, path: str | Path) -> None:
        with atomic_write(path) as stream:
            stream.write(self.text)


def reduce_network(
    source: ZoneSource,
    targets: Sequence[str],
    *,
    tolerance: float = TOLERANCE,
    floor: float = FLOOR,
    keep: Sequence[str] = (),
) -> Reduction:
    """Drop the species that the targets do not need, with their reactions.

    source: a zone, as for `evolve`, whose grid and times span the conditions needed; or a hydro run's folder.
    targets: species, and "T" if the temperature evolves.
    tolerance: the relative error allowed in each target.
    floor: errors in smaller abundances than this, per H nucleus, are taken relative to it.
    keep: further species that must stay.
    """
    return search(trials_of(source), targets, tolerance, floor, keep)


def trials_of(source: ZoneSource, settings: Sequence[str] = (), output: Path | None = None) -> Trials:
    """`output` is refused if it is one of the inputs."""
    if isinstance(source, str | Path) and Path(source).is_dir():
        from netgen.reduction.cells import run_trials

        if settings:
            raise InputError("--set changes a zone, and this is a run's folder", hint="Leave it out.")
        return run_trials(Path(source), output)
    zone = load_zone(source, settings)
    if output:
        zone.check_output(output)
    return zone_trials(zone)


def search(
    trials: Trials,
    targets: Sequence[str],
    tolerance: float,
    floor: float,
    keep: Sequence[str],
    progress: Callable[[str], None] = lambda line: None,
) -> Reduction:
    whole, targets = trials.chemistry, [targets] if isinstance(targets, str) else list(dict.fromkeys(targets))
    _check_request(trials, targets, tolerance, floor, keep)
    with tempfile.TemporaryDirectory() as folder:
        fitted = _Judge(trials.fitted, trials, targets, floor)
        required = {*trials.required, *targets, *keep}
        best, errors = _Search(fitted, MARGIN * tolerance, required, Path(folder), progress).smallest()
        if best is whole:
            hint = "Raise the tolerance, or narrow the conditions."
            raise Failure(f"none of the {len(whole.species)} species can be dropped. {hint}")
        held_out = _Judge(trials.held_out, trials, targets, floor)
        errors, unseen = np.abs(errors[fitted.judged]), np.abs(held_out.errors(held_out.run(best)))
    purpose = f"for {', '.join(targets)} within {100 * tolerance:g}% over {trials.origin}"
    sizes = [f"{len(one.species)} species and {len(one.module.REACTIONS)} reactions" for one in (best, whole)]
    summary = f"{whole.name} reduced {purpose}: {sizes[0]}, from {sizes[1]}."
    return Reduction(
        species=best.species,
        fitted_errors=dict(zip(targets, errors.max(axis=0).tolist(), strict=True)),
        held_out_errors=dict(zip(targets, unseen.max(axis=0).tolist(), strict=True)),
        report="\n".join([summary, *_error_table(targets, errors, unseen, held_out.truth)]),
        text=network_text(json.loads(best.module.SPEC), summary),
    )


class _Judge:
    def __init__(self, trial: Trial, trials: Trials, targets: list[str], floor: float) -> None:
        self.trial, self.targets = trial, targets
        self.truth = trial(trials.chemistry) if trial is trials.fitted else self.run(trials.chemistry)
        self.judged = self.truth.times >= trials.first_time
        self.scales = np.maximum(self._values(self.truth), floor)

    def run(self, chemistry: Chemistry) -> Evolution:
        with contextlib.redirect_stderr(io.StringIO()):  # the zone's warnings have been given once
            return self.trial(chemistry)

    def errors(self, run: Evolution) -> Floats:
        """Relative and signed, with a row for each state and a column for each target."""
        return (self._values(run) - self._values(self.truth)) / self.scales * self.judged[:, None]

    def _values(self, run: Evolution) -> Floats:
        columns = run.columns
        return np.column_stack([columns[name if name in run.species else "T_K"] for name in self.targets])


class _Search:
    def __init__(
        self, judge: _Judge, allowed: float, required: set[str], folder: Path, progress: Callable[[str], None]
    ) -> None:
        self.judge, self.allowed, self.required = judge, allowed, required
        self.folder, self.progress = folder, progress
        self.best, self.errors = judge.truth, judge.errors(judge.truth)
        self._subnetworks = Subnetworks(judge.truth.chemistry)
        self._random = np.random.default_rng(SEED)
        self._trouble = np.zeros(judge.truth.shape[0])  # each zone's worst error in the latest round

    def smallest(self) -> tuple[Chemistry, Floats]:
        setbacks = 0
        while setbacks < MOST_SETBACKS:
            judge = self.judge
            forecast = Forecast(
                self.best, self._zones(), judge.targets, judge.judged, judge.scales, self.errors
            )
            moves = forecast.removals(self.required, self.allowed)
            if not moves:
                break
            self._trouble[:] = 0.0
            while not self._accepts({name for move in moves for name in move}):
                if len(moves) == 1:
                    self.required, setbacks = self.required | {moves[0][0]}, setbacks + 1
                    break
                moves = moves[: len(moves) // 2]
        return self.best.chemistry, self.errors

    def _zones(self) -> list[int]:
        """Half of them those that were worst, and half at random."""
        fewest, most, work = ZONES_STUDIED
        count = min(max(work // len(self.best.species), fewest), most)
        shuffled = self._random.permutation(len(self._trouble))
        worst = shuffled[np.argsort(-self._trouble[shuffled], kind="stable")][: count // 2]
        return list(dict.fromkeys([*worst.tolist(), *shuffled.tolist()]))[:count]

    def _accepts(self, dropped: set[str]) -> bool:
        kept = [name for name in self.best.species if name not in dropped]
        try:
            run = self.judge.run(chemistry_of(self._subnetworks.network(kept), self.folder))
        except (InputError, Failure) as error:
            self.progress(f"{len(kept):5} species: does not run ({str(error).splitlines()[0]})")
            return False
        errors = self.judge.errors(run)
        by_zone = np.abs(errors).reshape(run.shape[0], -1).max(axis=1)
        self._trouble = np.maximum(self._trouble, by_zone)
        self.progress(f"{len(kept):5} species: worst error {by_zone.max():.2%}")
        if by_zone.max() <= self.allowed:
            self.best, self.errors = run, errors
        return self.best is run


def _check_request(
    trials: Trials, targets: list[str], tolerance: float, floor: float, keep: Sequence[str]
) -> None:
    with Problems() as problems:
        if not targets:
            problems.add("there is no target", hint="Name the species that must stay right.")
        if not 0 < tolerance <= 1:
            problems.add(
                f"the tolerance must be above 0 and at most 1, not {tolerance:g}", hint="0.1 is 10%."
            )
        if not 0 < floor < 1:
            problems.add(f"the floor must be between 0 and 1, not {floor:g}")
        for name in (*targets, *keep):
            with problems.collect():
                unknown_index(trials.chemistry, name, trials.evolve_temperature)


def _error_table(targets: list[str], fitted: Floats, unseen: Floats, truth: Evolution) -> list[str]:
    width = max(len(name) for name in ("target", *targets))
    lines = [
        f"Relative errors over {len(fitted)} fitted and {len(unseen)} held-out states:",
        f"{'target':{width}}  worst fitted  median held out  worst held out  at",
    ]
    for name, seen, new in zip(targets, fitted.T, unseen.T, strict=True):
        row = new.argmax()
        place = [
            f"{truth['t_yr'][row]:.3g} yr",
            *(f"{key} = {values[row]:.3g}" for key, values in truth.varied.items()),
        ]
        lines.append(
            f"{name:{width}}  {seen.max():12.2%}  {np.median(new):15.2%}  {new[row]:14.2%}  {', '.join(place)}"
        )
    return lines
