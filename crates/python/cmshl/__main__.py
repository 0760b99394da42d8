"""The `cmshl` command."""

import signal
import sys

from . import _native


def main() -> None:
    """Hands the process over to the command, with Ctrl-C as a program of its own would find it."""
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    _native.command(["cmshl", *sys.argv[1:]])


if __name__ == "__main__":
    main()
