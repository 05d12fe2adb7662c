import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import NonStationarityWarning, models
from pmlei.base import as_sample
from tests.support.files import said, warnings_of

STEPS = np.arange(3000)
NOISE = np.random.default_rng(4).standard_normal(STEPS.size)


def checked(values, freq="D"):
    return as_sample(pd.Series(values, pd.date_range("1990", periods=len(values), freq=freq)))


@pytest.mark.parametrize(
    ("values", "freq", "words"),
    [
        (NOISE + 2 * np.sin(2 * np.pi * STEPS / 365.25), "D", "part of the year"),
        (NOISE + 2 * np.sin(4 * np.pi * STEPS / 365.25), "D", "part of the year"),
        (NOISE + 2 * np.sin(2 * np.pi * STEPS / 24), "h", "part of the day"),
        (np.tile(NOISE, 30) + 2 * np.sin(2 * np.pi * np.arange(90_000) / 24), "h", "of the day"),
        (NOISE.cumsum(), "D", "trend"),
        (NOISE + STEPS / 1500, "D", "trend"),
    ],
)
def test_seasons_and_trends_are_named(values, freq, words):
    series = checked(values, freq)
    assert warnings_of(series) == [NonStationarityWarning]
    assert words in said(series)


def test_estimators_give_the_warning():
    prices = pd.Series(NOISE.cumsum(), pd.date_range("1990", periods=NOISE.size))
    with pytest.warns(NonStationarityWarning):
        pmlei.pml(prices, 50, variance="stable")


@pytest.mark.parametrize("n", [300, 2000])
@pytest.mark.parametrize("model", [models.ARMAX(0.75), models.ARCH(0.99)], ids=repr)
def test_false_alarms_are_rare(model, n):
    rng = np.random.default_rng(5)
    alarms = sum(bool(warnings_of(checked(model.simulate(n, rng=rng)))) for _ in range(100))
    # At a true rate of 1%, more than 4 in 100 has a chance of 0.003.
    assert alarms <= 4


def test_a_spell_of_volatility_is_neither_season_nor_trend():
    assert warnings_of(checked(NOISE * np.where(STEPS > 2850, 6, 1))) == []
