"""Compile astrochemical networks into fast kernels, and run discs with them."""
