"""Measurements of a run, its line profiles, and its snapshots in other programs' formats."""

from netgen.analysis.exports import export
from netgen.analysis.lines import line_profile
from netgen.analysis.measurements import measure

__all__ = ["export", "line_profile", "measure"]
