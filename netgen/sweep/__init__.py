"""Run many variations of a model, and compare them."""

from netgen.sweep.running import run_sweep

__all__ = ["run_sweep"]
