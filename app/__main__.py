"""The `moveout` command. It joins the command line to the window, so that neither imports the other."""

import gc
import io
import sys

from . import launcher
from .cli import run


def main() -> None:
    # Importing makes many objects and little garbage, and the last collection, at exit, serves nothing.
    gc.set_threshold(20_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):  # a code page may lack η, or the letters of a file's name
            stream.reconfigure(errors="backslashreplace")
    status = run(sys.argv[1:], launcher)
    gc.freeze()
    sys.exit(status)


if __name__ == "__main__":
    main()
