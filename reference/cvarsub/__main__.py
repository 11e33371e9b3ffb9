"""`python -m cvarsub` is the `cvarsub` command."""

import sys

from cvarsub.cli import main

if __name__ == "__main__":
    sys.exit(main())
