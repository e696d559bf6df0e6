"""Where the compiler meets the solver: start a run, and reopen one with its chemistry."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netgen.build import build_network
from netgen.network.equations import PHOTON, parse_equation
from netgen.output.typography import counted
from solver.contract import load_chemistry
from solver.inputs.errors import InputError, warn
from solver.problem import Problem
from solver.run.folder import RunFolder
from solver.run.launch import Hooks, model_network


def find_package(network: str | Path, options: Mapping[str, Any]) -> Path:
    return build_network(network, settings=options)


def reopen(folder: str | Path) -> Problem:
    """A run's model, grid, spectrum and chemistry, from its folder alone. See `solver.run.inspection`."""
    model = RunFolder(folder).stored_model()
    return Problem(model, load_chemistry(model_network(model, find_package)))


def forget_report(folder: RunFolder) -> None:
    """It would pass for the new run's."""
    if (page := folder.path / "report.html").is_file():
        from netgen.report.page import remove_report

        remove_report(page)


def _check(problem: Problem, folder: RunFolder) -> None:
    if (folder.path / "sweep.json").exists():
        raise InputError(f"{folder.path} holds a sweep", hint="Choose another folder.")
    _warn_of_unshaded_light(problem)


def _warn_of_unshaded_light(problem: Problem) -> None:
    """A database's photo-rates follow the parameters chi and Av, and no ray changes those."""
    chemistry, light = (
        problem.chemistry,
        [name for name in ("chi", "Av") if name in problem.chemistry.conditions],
    )
    defaults = dict(zip(chemistry.conditions, chemistry.module.CONDITION_DEFAULTS, strict=True))
    if not light or defaults.get("chi") == 0 or not problem.keys.parameters.keys().isdisjoint(light):
        return
    lit = [
        reaction
        for reaction in chemistry.module.REACTIONS
        if PHOTON in parse_equation(reaction["equation"]).agents
        and " of the cross section " not in reaction["law"]
    ]
    if lit and problem.keys.chemistry.enabled:
        values = " and ".join(f"{name} = {defaults[name]:g}" for name in light)
        warn(
            f"{counted(len(lit), 'photoreaction')}, such as '{lit[0]['equation']}' ({lit[0]['source']}), will act "
            f"with {values} in every cell, however dark: rays reach only those with a cross section",
            hint="Give the database `exclude: [photoreactions]`, or set chi or Av under the model's `parameters`.",
        )


HOOKS = Hooks(_check, forget_report)
