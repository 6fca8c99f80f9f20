"""Keeps the C allocator from using up a small address space."""

import sys
from contextlib import suppress

from . import _native

#: The parameter of glibc's `mallopt`.
M_ARENA_MAX = -8


def share_arenas_if_cramped() -> None:
    """glibc maps 64 MiB for each thread that allocates, which a tight `ulimit -v` cannot spare."""
    if sys.platform == "linux":
        import resource

        if resource.getrlimit(resource.RLIMIT_AS)[0] != resource.RLIM_INFINITY and _native.Job.is_cramped():
            # Other C libraries have no arenas, and perhaps no such function.
            with suppress(ImportError, AttributeError, OSError):
                import ctypes

                ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
