#!/usr/bin/env python3
"""Compare krom's kernels with one another and with other solvers; see docs/internals/testing.md."""

import sys

from krombench.differential.main import main

if __name__ == "__main__":
    sys.exit(main())
