"""The models on which self_tuning.py judges `estimate`, each with its θ."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

import theory
from pmlei import models

GARCH = [models.GARCH(*pair) for pair in [(0.1, 0.89), (0.08, 0.91), (0.15, 0.8), (0.2, 0.7)]]


class Case(NamedTuple):
    simulate: Callable
    theta: float
    season: int | None = None
    """The length of the groups, if there are any."""


def case(model, change=np.asarray):
    """The model, after a change to its values that leaves θ alone."""
    theta = model.theta
    if theta is None:
        theta = float(theory.asymptotic_variance(model, standard_error=0.001).theta)
    return Case(lambda n, rng: change(model.simulate(n, rng=rng)), theta)


def cases(*chosen):
    return {repr(model): case(model) for model in chosen}


def lags(weights):
    """Coefficients from lag 1 on, from those that are not 0."""
    return [weights.get(lag, 0) for lag in range(1, max(weights) + 1)]


def paper_models():
    return cases(
        *map(models.ARMAX, (0.75, 0.5, 0.25, 0)),
        *map(models.SquaredARCH, (0.99, 0.9, 0.5, 0.1)),
        *map(models.ARCH, (0.99, 0.7, 0.5, 0.1)),
        *map(models.ClaytonMarkov, (1.9, 1.06, 0.68, 0.41, 0.23)),
    )


def garch_models():
    return cases(*GARCH)


def further_models():
    """With the paper's and the four GARCH models, those on which the constants were chosen."""
    garch = [(0.1, 0.85), (0.3, 0.5), (0.25, 0.7), (0.5, 0.45)]
    ar1 = [(0.5, 1), (-0.7, 1), (0.9, 1), (0.7, 3), (0.8, 2), (-0.5, 2), (0.4, 4)]
    weights = {
        "1, 1, 1": [1, 1, 1],
        "3, 2, 1": [3, 2, 1],
        "2, and 1 at lag 7": [2, *lags({7: 1})],
        "1 at lags 0, 3 and 6": [1, *lags({3: 1, 6: 1})],
        "15 times 1": [1] * 15,
        "1, and 30 times 0.04": [1] + [0.04] * 30,
    }
    return cases(
        *(models.GARCH(*pair) for pair in garch),
        *(models.AR1(*pair) for pair in ar1),
        *map(models.ARMAX, (0.9, 0.96)),
    ) | {f"moving maxima {name}": case(models.MovingMaxima(w)) for name, w in weights.items()}


def uniform_ar(r):
    """Xₜ = Xₜ₋₁ / r + εₜ with uniform margins. Only a run of the extreme ε stays near 1."""

    def simulate(n, rng):
        steps = (rng.integers(abs(r), size=n + 100) + (r < 0)) / abs(r)
        return lfilter([1], [1, -1 / r], steps)[100:]

    return Case(simulate, 1 - 1 / r if r > 0 else 1 - 1 / r**2)


def seasons(alpha, length, swell):
    """Separate seasons of ARMAX, whose scale swells towards the middle of each."""

    def simulate(n, rng):
        years = models.ARMAX(alpha).simulate((n // length + 1) * 365, rng=rng).reshape(-1, 365)
        scale = 1 + swell * np.sin(np.pi * np.arange(length) / length)
        return (years[:, :length] * scale).ravel()[:n]

    return Case(simulate, 1 - alpha, length)


def repeats(n, rng):
    return rng.random(n)[np.cumsum(rng.random(n) >= 0.6) - 1]


def half_hidden(n, rng):
    return models.ARMAX(0.5).simulate(n, rng=rng) * (rng.random(n) < 0.5)


def stochastic_volatility(n, rng):
    log_scale = lfilter([0.3], [1, -0.9], rng.standard_normal(n + 300))[300:]
    return np.exp(log_scale) * rng.standard_t(3, n)


def held_out_models():
    """Never used to choose anything. Any that is must move to `further_models`."""

    def yearly(x):
        return x * (1 + 0.5 * np.sin(2 * np.pi * np.arange(x.size) / 365))

    return {
        "moving maxima, echo at 20": case(models.MovingMaxima([1, *lags({20: 1})])),
        "moving maxima, echoes at 12, 35": case(
            models.MovingMaxima([1, *lags({12: 0.6, 35: 0.4})])
        ),
        "Cauchy MA, echo at 50": case(models.ARMA(ma=lags({50: 0.5}))),
        "max-AR at lag 12": case(models.MaxARMA(ar=lags({12: 0.6}))),
        "uniform AR 1/2": uniform_ar(2),
        "uniform AR 1/5": uniform_ar(5),
        "uniform AR -1/2": uniform_ar(-2),
        "log ARMAX 0.5, to 0.5": case(models.ARMAX(0.5), lambda x: np.round(np.log(x) / 0.5)),
        "Gumbel noise, to 0.25": case(models.IID(), lambda x: np.round(np.log(x) / 0.25)),
        "Cauchy AR 0.7, to 20": case(models.AR1(0.7), lambda x: np.round(x / 20)),
        "ARMAX 0.5, yearly cycle": case(models.ARMAX(0.5), yearly),
        "ARMAX 0.3, seasons of 90": seasons(0.3, 90, swell=0),
        "ARMAX 0.6, swelling seasons of 120": seasons(0.6, 120, swell=1),
        **cases(
            models.LogisticMarkov(0.5),
            models.LogisticMarkov(0.8),
            models.HuslerReissMarkov(0.5),
            models.StudentMarkov(0.5, 3),
            models.GARCH(0.05, 0.8, gamma=0.2),
            models.GARCH(0.1, 0.85, df=6),
            models.ARMA(ar=[0.5, 0.3], tail_index=2),
            models.ARMA(ma=[-0.8, 0.5], tail_index=2),
        ),
        "repeats with probability 0.6": Case(repeats, 0.4),
        "ARMAX 0.5, half hidden": Case(half_hidden, 2 / 3),
        "stochastic volatility": Case(stochastic_volatility, 1.0),
    }
