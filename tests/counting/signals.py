"""Signals that are hard to count, and a form of cycles in which two counters can be compared."""

from collections import Counter

import numpy as np
from hypothesis import strategies as st


def tally(ranges, means, counts):
    """Total count by (range, mean). Counters differ in order, and in whether a tie is one cycle or two halves."""
    totals = Counter()
    for cycle_range, mean, count in zip(ranges, means, counts, strict=True):
        if cycle_range > 0:
            totals[float(cycle_range), float(mean)] += float(count)
    return totals


def listed(cycles):
    return sorted(zip(cycles.range.tolist(), cycles.mean.tolist(), cycles.count.tolist(), strict=True))


def alternating(sizes):
    return sizes * (-1.0) ** np.arange(len(sizes))


SHAPES = {
    "noise": lambda random, n: random.standard_normal(n),
    "walk": lambda random, n: random.standard_normal(n).cumsum(),
    "smooth": lambda random, n: np.sin(np.arange(n) * 0.05) + 0.3 * np.sin(np.arange(n) * random.uniform(0.1, 0.4)),
    "ties": lambda random, n: random.integers(0, 4, n).astype(float),
    "plateaus": lambda random, n: np.repeat(random.integers(-9, 9, n), random.integers(1, 20, n))[:n].astype(float),
    "stairs": lambda random, n: random.integers(0, 2, n).cumsum() * random.choice([-1.0, 1.0]),
    "constant amplitude": lambda random, n: alternating(np.ones(n)),
    "flat": lambda random, n: np.full(n, 3.0),
    "ring-down": lambda random, n: alternating(np.arange(n, 0, -1.0)),
    "build-up": lambda random, n: alternating(np.arange(1.0, n + 1)),
    "hourglass": lambda random, n: alternating(np.abs(np.arange(n) - n // 2) + 1.0),
    "diamond": lambda random, n: alternating(n - np.abs(np.arange(n) - n // 2) * 1.0),
}


def lengths_around(*boundaries):
    """Short lengths, and those near each boundary at which a counter changes blocks."""
    return st.one_of(st.integers(0, 80), *(st.integers(boundary - 18, boundary + 18) for boundary in boundaries))


def signals(lengths):
    return st.builds(
        lambda shape, seed, length: SHAPES[shape](np.random.default_rng(seed), length),
        st.sampled_from(list(SHAPES)),
        st.integers(0, 2**32),
        lengths,
    )


small_whole_numbers = st.lists(st.integers(-4, 4), max_size=60).map(lambda values: np.array(values, float))
