"""Measurements of a run."""

from netgen.analysis.measurements import measure

__all__ = ["measure"]
