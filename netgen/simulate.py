"""`netgen run` from Python."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from netgen.runs import find_package
from solver.parallel.ranks import launched_ranks
from solver.run.launch import Request, launch
from solver.run.reading import Run


def run_model(
    model: str | Path,
    output: str | Path,
    *,
    settings: Mapping[str, Any] | None = None,
    network: str | Path | None = None,
    threads: int | None = None,
    resume: bool = False,
    overwrite: bool = False,
    progress: bool = True,
) -> Run:
    """Run a simulation to its end, and open it. Under MPI every rank calls this.

    model: a file, a shipped name or a run's folder.
    settings: values by dotted key, such as `{"grid.n_r": 64, "time.end": "50 yr"}`.
    """
    lines = [
        f"{key}={json.dumps(value, default=_plain, ensure_ascii=False)}"
        for key, value in (settings or {}).items()
    ]
    ranks = launched_ranks()
    with ranks.together():
        launch(
            Request(model, output, lines, network, threads, resume, overwrite, progress), find_package, ranks
        )
    return Run(output)


def _plain(value: Any) -> Any:
    """numpy's numbers and arrays as Python's; anything else, such as a path, as text."""
    return value.tolist() if hasattr(value, "tolist") else str(value)
