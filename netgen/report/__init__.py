"""The report of a run, and the comparison of several."""

from netgen.report.page import write_report

__all__ = ["write_report"]
