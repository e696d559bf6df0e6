"""Which species and reactions matter: smaller networks, and the sensitivity of a result to each rate."""

from netgen.reduction.ranking import Sensitivity, sensitivities
from netgen.reduction.search import Reduction, reduce_network

__all__ = ["Reduction", "Sensitivity", "reduce_network", "sensitivities"]
