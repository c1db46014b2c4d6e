"""Between national months, which each take far more memory than they keep."""

import gc
import sys
from contextlib import suppress


def give_back() -> None:
    """glibc keeps what Python has freed, and polars, with a heap of its own, cannot use that."""
    gc.collect()
    if sys.platform == "linux":
        with suppress(ImportError, OSError, AttributeError):
            import ctypes

            ctypes.CDLL(None).malloc_trim(0)
