#!/usr/bin/env python3
"""Has outside checkers judge krom's certificates of random problems. See docs/internals/testing.md."""

import sys

from krombench.certificates.main import main

if __name__ == "__main__":
    sys.exit(main())
