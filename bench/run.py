#!/usr/bin/env python3
"""Race krom against other solvers; see docs/reference/benchmark.md."""

import sys

from krombench.main import main

if __name__ == "__main__":
    sys.exit(main())
