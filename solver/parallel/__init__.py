"""Threads within a process, and MPI ranks that each own a range of rays."""
