"""With seasons, which information matrix test holds its level, and which expected information.

Run: python benchmarks/seasons.py [REPLICATES]

Each season is an independent ARMAX series with θ = 0.5, for which the K-gaps model holds with
K = 1 as the threshold rises. In the last row the seasons differ in how often they exceed it.
"""

import math
import sys

import numpy as np

import pmlei
from pmlei.base import notes_only

MODEL = pmlei.models.ARMAX(0.5)
# The number of seasons, their length, the share of exceedances, and the s.d. of their log rates.
DESIGNS = (
    (1, 20_000, 0.02, 0),
    (10, 20_000, 0.02, 0),
    (10, 2_000, 0.02, 0),
    (10, 744, 0.02, 0),
    (50, 744, 0.02, 0),
    (50, 365, 0.02, 0),
    (50, 90, 0.05, 0),
    (10, 2_000, 0.02, 0.5),
)


def one_record(seasons, length, share, spread, rng):
    """Whether each test rejects, whether they warn, the estimate, and its four standard errors."""
    # Seasons are cut from one series with long pauses, over which it forgets its past.
    columns = MODEL.simulate(seasons * (length + 50), rng=rng).reshape(seasons, -1)[:, :length].T
    columns = columns * rng.lognormal(-(spread**2) / 2, spread, seasons)
    sample, threshold = pmlei.Sample.from_columns(columns), -1 / math.log1p(-share)
    tests = [
        pmlei.information_matrix_test(sample, thresholds=[threshold], k=1, rates=rates)
        for rates in ("pooled", "stretch")
    ]
    fits = [
        pmlei.kgaps(sample, threshold=threshold, information=information)
        for information in ("observed", "expected", "exdex", "profile")
    ]
    warned = any("too often" in note for note in tests[0].notes)
    rejected = [test.p_value.item() < 0.05 for test in tests]
    return [*rejected, warned, fits[0].theta, *(fit.se for fit in fits)]


def main(replicates=2_000):
    rng = np.random.default_rng(2026)
    print(
        "| Seasons | Rejected, pooled | Rejected, stretch | Warned | Mean θ̂ | S.d. of θ̂ | ", end=""
    )
    print("observed | expected | exdex | profile |\n" + "|---" * 10 + "|")
    for design in DESIGNS:
        with notes_only():
            found = np.array([one_record(*design, rng) for _ in range(replicates)])
        assert np.isfinite(found).all()
        seasons, length, share, spread = design
        name = f"{seasons} of {length:,}, {share:.0%} exceed" + ", unequal rates" * (spread > 0)
        rejected = (f"{rate:.1%}" for rate in found[:, :3].mean(axis=0))
        errors = (f"{se:.4f}" for se in (found[:, 3].std(ddof=1), *found[:, 4:].mean(axis=0)))
        cells = [name, *rejected, f"{found[:, 3].mean():.3f}", *errors]
        print("|", " | ".join(cells), "|", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
