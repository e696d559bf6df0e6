"""Finite-volume hydrodynamics with rotation, point-mass gravity and species: MUSCL-Hancock with HLLC."""
