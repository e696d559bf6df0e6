"""Where the compiler meets the solver: start a run, and reopen one with its chemistry."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netgen.build import build_network
from solver.contract import load_chemistry
from solver.problem import Problem
from solver.run.folder import RunFolder
from solver.run.launch import model_network


def find_package(network: str | Path, options: Mapping[str, Any]) -> Path:
    return build_network(network, options=options)


def reopen(folder: str | Path) -> Problem:
    """A run's model, grid, spectrum and chemistry, from its folder alone. See `solver.run.inspection`."""
    model = RunFolder(folder).stored_model()
    return Problem(model, load_chemistry(model_network(model, find_package)))
