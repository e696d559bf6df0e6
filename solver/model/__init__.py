"""Model files: their keys, how they extend one another, and the spectrum that they describe."""
