"""Problems with known answers, run as shipped models. `python -m benchmarks.validation` redraws docs/validation.md."""
