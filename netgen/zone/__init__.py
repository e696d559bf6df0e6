"""One-zone models: a parcel of gas, a grid of them, or an irradiated slab."""

from netgen.zone.result import Evolution
from netgen.zone.running import evolve

__all__ = ["Evolution", "evolve"]
