#!/usr/bin/env python3
"""Compare krom with flamapy on random feature models; see docs/internals/testing.md."""

import sys

from krombench.differential.features import main

if __name__ == "__main__":
    sys.exit(main())
