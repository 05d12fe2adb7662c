"""Where R's value is admitted unseen or loosely, the stated reason must account for all of it."""

import numpy as np
import pytest

import crosscheck
from crosscheck._battery.recorded import ask_recording
from crosscheck._references.gaps import DGAPS_IMT, KGAPS_IMT
from crosscheck._sample import stretch_lengths


def derivatives(theta, time, rate, limit, is_censored, is_dgaps):
    """The first three of one time's log-likelihood."""
    if time > limit:
        power, scaled = 1 if is_censored else 2, rate * (time if is_dgaps else time - limit)
        return power / theta - scaled, -power / theta**2, 2 * power / theta**3
    d = rate * limit if is_dgaps else 0.0
    decay = np.exp(-theta * d)
    p = 1 - theta * decay
    p1, p2, p3 = (
        (theta * d - 1) * decay,
        d * (2 - theta * d) * decay,
        d**2 * (theta * d - 3) * decay,
    )
    return p1 / p, p2 / p - (p1 / p) ** 2, p3 / p - 3 * p1 * p2 / p**2 + 2 * (p1 / p) ** 3


def statistic_with_own_rates(sample, theta, limit, is_dgaps):
    observed = sample.values[~np.isnan(sample.values)]
    terms = []
    for stretch in np.split(observed, np.cumsum(stretch_lengths(sample))[:-1]):
        where = np.flatnonzero(stretch > sample.threshold)
        if where.size:
            ends = [time for time in (where[0], stretch.size - 1 - where[-1]) if time > limit]
            times = [(time, False) for time in np.diff(where)] + [(time, True) for time in ends]
            rate = where.size / stretch.size
            terms += [derivatives(theta, t, rate, limit, cut, is_dgaps) for t, cut in times]
    score, second, third = np.array(terms).T
    excess = score**2 + second
    slope = np.mean(2 * score * second + third) / second.mean()
    return score.size * excess.mean() ** 2 / np.mean((excess + slope * score) ** 2)


@pytest.mark.parametrize("name", ["armax", "arch", "seasons", "gaps-long", "gaps-scattered"])
@pytest.mark.parametrize(("reference", "parameter"), [(KGAPS_IMT, "k"), (DGAPS_IMT, "D")])
def test_exdex_tests_at_its_own_estimate_with_a_rate_for_each_stretch(name, reference, parameter):
    sample = crosscheck.battery()[name]
    in_r = ask_recording(reference.on(sample, **{parameter: [1, 2]})).values
    for limit in (1, 2):
        cell = f"u1.{parameter}{limit}"
        found = statistic_with_own_rates(sample, in_r[f"theta.{cell}"], limit, parameter == "D")
        assert found == pytest.approx(in_r[f"imt.{cell}"], rel=1e-9)
