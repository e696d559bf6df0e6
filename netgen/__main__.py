"""`python -m netgen` is the `netgen` command."""

import sys

from netgen.cli import main

if __name__ == "__main__":
    sys.exit(main())
