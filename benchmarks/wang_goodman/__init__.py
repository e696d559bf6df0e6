"""The runs behind docs/wang-goodman-2017.md, their small result files, and the command that redraws that page."""
