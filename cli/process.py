"""Settings for a short process that makes millions of objects."""

import gc
import sys
from contextlib import suppress

M_ARENA_MAX = -8


def tune() -> None:
    gc.disable()  # they have next to no cycles
    sys.setswitchinterval(0.0005)  # so that the thread that reads ahead is not kept waiting
    # Having freed one block this large, glibc reuses smaller ones and stops asking for new pages.
    bytes(2**25 - 2**16)
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            # Or each thread would keep such blocks in a heap of its own, month after month.
            ctypes.CDLL(None).mallopt(M_ARENA_MAX, 1)
