"""Reaction graphs, and the budgets of one cell or zone."""

from netgen.graphs.api import reaction_graph, save_graph

__all__ = ["reaction_graph", "save_graph"]
