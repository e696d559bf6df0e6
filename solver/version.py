"""The release number, shared by the compiler and the solver."""

__version__ = "0.1.0"
