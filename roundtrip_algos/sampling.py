"""Reproducible random samples for the randomized methods.

A seed must give the same answer on every machine and with every version of NumPy, whose generators
may change their streams between releases. So the random bits are the SHAKE-256 hash of the seed and
of a *purpose*, a name for what is being drawn. There is no shared state, so one draw never affects
another, whatever their order or thread.
"""

from __future__ import annotations

import hashlib
import math

import numpy as np

from roundtrip_algos.graph import Floats, Ints


def uniform(seed: int, purpose: str, count: int) -> Floats:
    """Return ``count`` random numbers in [0, 1). Each ``purpose`` has an independent stream."""
    stream = hashlib.shake_256(f"{seed}/{purpose}".encode()).digest(8 * count)
    # The top 53 bits of each 64 are as many as a float64 holds.
    return (np.frombuffer(stream, "<u8") >> np.uint64(11)) * 2.0**-53


def coin_flips(seed: int, purpose: str, n: int, probability: float) -> Ints:
    """Return a sample that has each of ``0..n-1`` independently with the given probability."""
    return np.flatnonzero(uniform(seed, purpose, n) < probability).astype(np.int32)


def shuffled(seed: int, purpose: str, n: int, count: float) -> Ints:
    """Return ``count`` distinct members of ``0..n-1`` in random order, or all if n is less."""
    if n == 0:
        return np.empty(0, np.int32)
    # Each member gets a random key, and only the members with the least keys are sorted.
    keys = uniform(seed, purpose, n)
    size = math.ceil(min(count, n))
    threshold = np.partition(keys, size - 1)[size - 1]
    least = np.flatnonzero(keys <= threshold)
    return least[np.argsort(keys[least], kind="stable")[:size]].astype(np.int32)
