"""How often the warning of seasons and trends is given, rightly and wrongly.

Run: python benchmarks/false_alarms.py [REPLICATES]
"""

import sys

import numpy as np
import pandas as pd

from pmlei import NonStationarityWarning, models
from pmlei.base import as_sample

LENGTHS = (250, 1_000, 4_000, 16_000)


def garch(n, count, rng):
    """GARCH(1, 1) with the persistence of a stock index, 0.99."""
    burn_in = 1_000
    x, variance = rng.standard_normal((n + burn_in, count)), np.ones(count)
    for row in x:
        row *= np.sqrt(variance)
        variance = 0.01 + 0.09 * row**2 + 0.9 * variance
    return x[burn_in:].T


def simulated(model):
    return lambda n, count, rng: np.array([model.simulate(n, rng=rng) for _ in range(count)])


def noise_plus(signal):
    return lambda n, count, rng: signal(np.arange(n)) + rng.standard_normal((count, n))


CASES = {
    "ARMAX 0.75": simulated(models.ARMAX(0.75)),
    "ARCH 0.99": simulated(models.ARCH(0.99)),
    "GARCH returns": garch,
    "absolute GARCH returns": lambda *arguments: np.abs(garch(*arguments)),
    "random walk": lambda n, count, rng: rng.standard_normal((count, n)).cumsum(axis=1),
    "trend of 2 s.d. in all": noise_plus(lambda t: 2 * t / t.size),
    "yearly wave of amplitude 1 s.d.": noise_plus(lambda t: np.sin(2 * np.pi * t / 365.25)),
}


def share_warned(rows):
    days = pd.date_range("1980-01-01", periods=rows.shape[1])
    notes = (as_sample(pd.Series(row, days)).notes for row in rows)
    return np.mean([any(note.warning is NonStationarityWarning for note in own) for own in notes])


def main(replicates=1_000):
    rng = np.random.default_rng(2026)
    print("| Daily series |", " | ".join(f"n = {n:,}" for n in LENGTHS), "|")
    print("|---" * (len(LENGTHS) + 1) + "|")
    for name, make in CASES.items():
        shares = (share_warned(make(n, replicates, rng)) for n in LENGTHS)
        print(f"| {name} |", " | ".join(f"{share:.1%}" for share in shares), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
