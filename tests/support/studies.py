"""A small study that touches every path of the engine, and a strict comparison of results."""

import time

import pandas as pd

import pmlei
from pmlei import studies


def fragile(x):
    if x[0] > x[1]:
        raise ArithmeticError(f"a falling start, from {x[0]}")
    return float((x > x.mean()).mean()), 0.2


def small_study(extra=None, **changes):
    settings = {
        "models": {
            "armax": pmlei.models.ARMAX(0.5),
            "noise": (lambda n, rng: rng.normal(size=n), 1.0),
        },
        "estimators": {"pml": pmlei.pml, "intervals": "intervals", "fragile": fragile}
        | (extra or {}),
        "tuning": [8, 32],
        "n": 512,
        "replicates": 50,
    }
    return studies.Study(**settings | changes)


def assert_identical(result, other):
    pd.testing.assert_frame_equal(result.to_frame(), other.to_frame(), check_exact=True)
    pd.testing.assert_frame_equal(result.failures(), other.failures(), check_exact=True)


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.02)
