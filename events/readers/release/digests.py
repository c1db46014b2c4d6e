"""Digests of 64 bits, for many cells at once. They tell a change of chance, not a forgery."""

from collections.abc import Collection
from itertools import repeat
from typing import Any, TypeAlias

import numpy as np
from xxhash import xxh3_64_intdigest

Numbers: TypeAlias = "np.ndarray[Any, np.dtype[Any]]"


def of_texts(texts: Collection[str], setting: object) -> Numbers:
    """The same text has another digest in another setting."""
    seed = xxh3_64_intdigest(ascii(setting).encode())
    encoded = (text.encode(errors="surrogatepass") for text in texts)
    return np.fromiter(map(xxh3_64_intdigest, encoded, repeat(seed)), np.uint64, len(texts))


def scrambled(numbers: Numbers) -> Numbers:
    """By SplitMix64's last step. A plain sum would be the same with two of its terms swapped."""
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB), (31, 1)):
        numbers = (numbers ^ numbers >> np.uint64(shift)) * np.uint64(factor)
    return numbers
