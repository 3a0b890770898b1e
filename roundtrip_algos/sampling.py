"""Random samples from a stream that no library release can change (SHAKE-256 of the seed)."""

from __future__ import annotations

import hashlib
import math

import numpy as np

from roundtrip_algos.graph import Floats, Ints


def uniform(seed: int, purpose: str, count: int) -> Floats:
    """Return ``count`` random numbers in [0, 1). Each ``purpose`` has an independent stream."""
    stream = hashlib.shake_256(f"{seed}/{purpose}".encode()).digest(8 * count)
    return (np.frombuffer(stream, "<u8") >> np.uint64(11)) * 2.0**-53


def coin_flips(seed: int, purpose: str, n: int, probability: float) -> Ints:
    """Return a sample that has each of ``0..n-1`` independently with the given probability."""
    return np.flatnonzero(uniform(seed, purpose, n) < probability).astype(np.int32)


def shuffled(seed: int, purpose: str, n: int, count: float) -> Ints:
    """Return ``count`` distinct members of ``0..n-1`` in random order, or all if n is less."""
    keys, size = uniform(seed, purpose, n), math.ceil(min(count, n))
    least = np.flatnonzero(keys <= np.partition(keys, size - 1)[size - 1]) if n else np.arange(0)
    return least[np.argsort(keys[least], kind="stable")[:size]].astype(np.int32)
