"""The law of each model in `pmlei.models`."""

from collections.abc import Callable
from dataclasses import replace
from inspect import isfunction
from typing import Any

import numpy as np

from pmlei import models
from pmlei.base import ArgumentError, Floats, check_choice
from theory._chains.garch import garch_chain, half_index
from theory._chains.paths import Draw, product_chain, signed_power
from theory._laws.chains import arch, clayton_markov, squared_arch
from theory._laws.closed_form import ar1, armax
from theory._laws.law import TAILS, Law, with_tails
from theory._laws.shapes import float_shapes, iid, moving_maxima, one_sided
from theory._laws.simulated import from_simulator


def _arma(model: models.ARMA) -> Law:
    """A positive shock shows ψ₊ in the upper tail, and a negative one shows ψ₋."""
    response = model.impulse_response()

    def law(*parts: Floats) -> Law:
        peaks = np.array([part.max() for part in parts])
        weights = (peaks / peaks.max()) ** model.tail_index
        shapes = [(part / part.max()) ** model.tail_index for part in parts if part.any()]
        found = float_shapes(repr(model), shapes, (weights / weights.sum())[peaks > 0].tolist())
        return replace(found, tail_index=model.tail_index)

    upper = law(np.maximum(response, 0), np.maximum(-response, 0))
    return with_tails(upper, absolute=lambda: law(np.abs(response)))


def _max_arma(model: models.MaxARMA) -> Law:
    response = model.impulse_response()
    law = float_shapes(repr(model), [response / response.max()], [1.0])
    return one_sided(replace(law, tail_index=1.0))


def _garch(model: models.GARCH) -> Law:
    if model.alpha == model.gamma == 0:
        return replace(iid(), name=repr(model), tail_index=model.df, _rounded=True)
    k = half_index(model)

    def law(tail: str) -> Law:
        return Law(name=repr(model), tail_index=2 * k, _chain=garch_chain(model, k, tail))

    return with_tails(law("upper"), lower=lambda: law("lower"), absolute=lambda: law("absolute"))


def _markov(model: models.Model, factors: Draw, tail_index: float = 1.0) -> Law:
    return Law(name=repr(model), tail_index=tail_index, _chain=product_chain(factors))


def _logistic(model: models.LogisticMarkov) -> Law:
    """P(A ≤ a) = (1 + a^(-1/r))^(r - 1)."""
    r = model.r
    if r == 1:
        return replace(iid(), name=repr(model), _rounded=True)

    def factors(rng: np.random.Generator, n: int) -> Floats:
        exponent = rng.standard_exponential(n) / (1 - r)
        return np.exp(-r * (exponent + np.log(-np.expm1(-exponent))))

    return one_sided(_markov(model, factors))


def _husler_reiss(model: models.HuslerReissMarkov) -> Law:
    lam = model.lam
    return one_sided(_markov(model, lambda rng, n: rng.lognormal(-2 * lam**2, 2 * lam, n)))


def _student(model: models.StudentMarkov) -> Law:
    """Given a large X₀, X₁ / X₀ tends to ρ + √((1 - ρ²) / (ν + 1)) t(ν + 1)."""
    rho, df = model.rho, model.df

    def factors(rng: np.random.Generator, n: int) -> Floats:
        return signed_power(rho + np.sqrt((1 - rho**2) / (df + 1)) * rng.standard_t(df + 1, n), df)

    return with_tails(
        _markov(model, factors, df),
        absolute=lambda: _markov(model, lambda rng, n: np.abs(factors(rng, n)), df),
    )


LAWS: dict[type[models.Model], Callable[[Any], Law]] = {
    models.IID: lambda _: replace(iid(), _rounded=True),
    models.ARMAX: lambda model: armax(model.alpha),
    models.MovingMaxima: lambda model: moving_maxima(model.weights),
    models.MaxARMA: _max_arma,
    models.AR1: lambda model: ar1(model.phi, model.tail_index),
    models.ARMA: _arma,
    models.SquaredARCH: lambda model: squared_arch(model.lam),
    models.ARCH: lambda model: arch(model.lam),
    models.GARCH: _garch,
    models.ClaytonMarkov: lambda model: clayton_markov(model.v),
    models.LogisticMarkov: _logistic,
    models.HuslerReissMarkov: _husler_reiss,
    models.StudentMarkov: _student,
}


def law_of(given: Any, tail: str = "upper", *, numeric: bool = False) -> Law:
    """The law of one tail of a model or law. With `numeric`, it may hold no symbol."""
    check_choice("tail", tail, TAILS)
    law = _upper_law(given)
    if numeric and law._symbols:
        names = ", ".join(sorted(map(str, law._symbols)))
        raise ArgumentError(f"{law} needs a number in place of the symbol {names} for this")
    return law._of_tail(tail)


def _upper_law(given: Any) -> Law:
    if isinstance(given, Law):
        return given
    # A subclass may draw another series, so it does not inherit a law.
    if type(given) in LAWS:
        return LAWS[type(given)](given)
    if isinstance(given, models.Model):
        return from_simulator(given)
    raise ArgumentError(
        "law must be a cluster law or a model, such as theory.armax(0.5) or "
        f"pmlei.models.GARCH(0.1, 0.85), got {given!r}"
        + (". For a function of (n, rng), use theory.from_simulator" if isfunction(given) else ""),
        argument="law",
    )
