"""Reaction graphs, and the budgets of one cell or zone."""

from netgen.graphs.api import reaction_graph, save_graph
from netgen.graphs.explanation import explain

__all__ = ["explain", "reaction_graph", "save_graph"]
