"""Random numbers. Each purpose has its own stream, so that no policy disturbs the world's draws."""

import math
from enum import IntEnum

import numpy as np

from rmab.common.arrays import Array


class Stream(IntEnum):
    COHORT = 0
    TRANSITIONS = 1
    DROPOUT = 2
    PICKS = 3
    POLICY = 4
    SAMPLE = 5
    PAST = 6
    TRAITS = 7


def generator(seed: int, block: int, stream: Stream) -> np.random.Generator:
    sequence = np.random.SeedSequence(seed, spawn_key=(block, int(stream)))
    return np.random.Generator(np.random.SFC64(sequence))


def random_bits(rng: np.random.Generator, shape: tuple[int, ...]) -> Array:
    """Uniform 32-bit integers. Two come from each raw 64-bit word, far faster than floats."""
    size = math.prod(shape)
    return rng.bit_generator.random_raw(size // 2 + 1).view(np.uint32)[:size].reshape(shape)
