"""Tables as CSV files."""

import csv
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

from netgen.zone.record import as_text
from solver.inputs.files import atomic_write


def write_csv(path: Path, headings: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Numbers keep every digit, None leaves a cell empty, and no text can pass for a formula."""
    with atomic_write(path) as stream:
        writer = csv.writer(stream)
        for row in (headings, *rows):
            writer.writerow([as_text(cell) if isinstance(cell, str) else cell for cell in row])
