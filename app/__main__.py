"""The `moveout` command. It joins the command line to the window, so that neither imports the other."""

import sys

from . import launcher
from .cli import run


def main() -> None:
    sys.exit(run(sys.argv[1:], launcher))


if __name__ == "__main__":
    main()
