"""Compile astrochemical networks into fast kernels, and run discs with them.

The names in `__all__` are the public Python interface (docs/python.md). Submodules are not part of it.
"""

import importlib
from typing import Any

from solver.version import __version__

# Each is imported when first used, which keeps the command line quick.
_HOMES = {
    "build_network": "netgen.build",
    "rate_coefficients": "netgen.rates",
    "evolve": "netgen.zone",
    "Evolution": "netgen.zone",
    "reduce_network": "netgen.reduction",
    "sensitivities": "netgen.reduction",
    "run_model": "netgen.simulate",
    "run_sweep": "netgen.sweep",
    "Run": "solver.run.reading",
    "measure": "netgen.analysis",
    "line_profile": "netgen.analysis",
    "export": "netgen.analysis",
    "write_report": "netgen.report",
    "reaction_graph": "netgen.graphs",
    "save_graph": "netgen.graphs",
    "explain": "netgen.graphs",
    "InputError": "solver.inputs.errors",
    "Failure": "solver.inputs.errors",
}
__all__ = ["__version__"]
__all__ += list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'netgen' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return sorted(__all__)
