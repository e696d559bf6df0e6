"""Radial rays from the star, coupled cell by cell to the chemistry."""
