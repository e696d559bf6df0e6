"""Hydrodynamics, rays and a stiff integrator for any chemistry that meets the kernel contract."""
