"""The `moveout` command. It joins the command line to the window, so that neither imports the other."""

import gc
import sys

from . import launcher
from .cli import run


def main() -> None:
    # Importing makes many objects and little garbage, and the last collection, at exit, serves nothing.
    gc.set_threshold(20_000)
    status = run(sys.argv[1:], launcher)
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    main()
