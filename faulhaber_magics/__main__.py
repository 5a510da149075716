"""`python -m faulhaber_magics` is the `faulhaber` command."""

import sys

from faulhaber_magics.shell.cli import main

if __name__ == "__main__":
    sys.exit(main())
