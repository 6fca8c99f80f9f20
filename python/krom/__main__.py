"""The `krom` command: the code of the binary, run in this process."""

import signal
import sys

from . import _native


def main() -> int:
    # The command attends to SIGINT itself; Python's handler would add a KeyboardInterrupt after the answer.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return _native.command(["krom", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
