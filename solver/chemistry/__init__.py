"""Stiff thermochemistry on lanes: Rosenbrock methods, their step, and batches of independent cells."""
