"""From a law to its asymptotic variances, by any route that it allows."""

import math
from collections.abc import Callable
from typing import Any

import sympy
from mpmath import mp

from pmlei.base import InputError, Note, Seed, check_number, check_rng, check_whole, warn_of
from theory._chains.monte_carlo import AIMED_AT, sampled_moments, simulate
from theory._errors import PrecisionWarning
from theory._laws.law import Law, check_law
from theory._numerical.black_box import FLOAT_DIGITS
from theory._numerical.bounded import Bounded
from theory._numerical.covariance import LimitCovariance, by_covariance
from theory._numerical.moments import Moments, to_mpf, working_precision
from theory._numerical.quadrature import by_quadrature
from theory._results.variance import AsymptoticVariance
from theory._symbolic.steps import QUANTITIES, Name, Step

_STANDARD_ERROR = 3e-4
# Moments from a sample are not worth fitting more closely.
_SAMPLED_DIGITS = 3
# Half of one would do. The rest is for the rounding of whatever a float is compared with.
_LAST_PLACES = 4


def asymptotic_variance(
    law: Law,
    *,
    route: str | None = None,
    digits: int | None = None,
    standard_error: float = _STANDARD_ERROR,
    rng: Seed = 0,
    progress: Callable[[int, int], None] | None = None,
) -> AsymptoticVariance:
    """θ and the asymptotic variances of the pseudo maximum likelihood estimators.

    By Theorem 3.2 of [1]_, √k (θ̂ - θ) has the variance θ⁴σ², where

        σ²_dj = 4 ∫₀¹ (E[ζ₁ζ₂] + E[ζ₁ 1(ζ₂ = 0)] / θ) / (1 + σ)³ dσ - 1/θ²,
        σ²_sl = σ²_dj - (3 - 4 log 2) / θ².

    Parameters
    ----------
    law : Law
        Such as `armax(0.5)` or `from_pmf(pi2)`.
    route : {"symbolic", "quadrature", "Monte Carlo", "covariance"}, optional
        The default is the first of `law.routes`. "covariance" integrates r and h of Lemma 9.3 as in
        Lemma 9.5, in floats, and so checks the others.
    digits : int, optional
        The significant digits to reach; 10 for quadrature if left out. Exact results stay exact.
    standard_error : float
        For Monte Carlo, the standard error to reach in `theta`, `disjoint` and `sliding`.
    rng : int, Generator or None
        The seed for Monte Carlo. The default gives the same result each time.
    progress : function, optional
        Called as `progress(paths_done, paths_needed)` during Monte Carlo.

    Returns
    -------
    AsymptoticVariance

    Warns
    -----
    PrecisionWarning
        If the digits or the standard error were not reached. `error` holds all the same.

    References
    ----------
    .. [1] Berghaus and Bücher (2018), Annals of Statistics 46, 2307-2335.

    Examples
    --------
    >>> import theory
    >>> v = theory.asymptotic_variance(theory.armax(0.5))
    >>> v.theta, v.sigma2_disjoint, v.disjoint, v.route
    (0.5, 3.0, 0.1875, 'symbolic')
    """
    route = _route(check_law(law), route)
    wanted = FLOAT_DIGITS if digits is None else check_whole("digits", digits, minimum=1)
    if not 1e-6 <= check_number("standard_error", standard_error) <= 0.1:
        raise InputError(f"standard_error must lie between 1e-6 and 0.1, got {standard_error}")
    generator = check_rng(rng)
    with working_precision(wanted):
        if route == "symbolic":
            result = _symbolic(law, wanted)
        elif route != "Monte Carlo" and law._moments:
            result = _numerical(law, route, law._moments(wanted), wanted)
        elif digits is not None:
            raise InputError("simulation cannot be asked for digits: give a standard_error instead")
        else:
            result = _simulated(law, route, generator, standard_error, progress)
    warn_of(result.notes)
    return result


def limit_covariance(law: Law, *, rng: Seed = 0) -> LimitCovariance:
    """The functions r(x, y) and h(x) of Lemma 9.3 in Berghaus and Bücher (2018).

    They are the limit covariances of the tail empirical process at two levels, and between it and
    the mean of the Z. For a law known only by its tail chain they come from a seeded sample.

    Examples
    --------
    >>> import theory
    >>> round(theory.limit_covariance(theory.armax(0.5)).r(2, 2), 6)
    6.0
    """
    check_law(law, numeric=True)
    with working_precision(FLOAT_DIGITS):
        if law._moments:
            return LimitCovariance(law._moments(FLOAT_DIGITS), FLOAT_DIGITS)
        assert law._chain
        moments, _ = sampled_moments(law._chain, check_rng(rng), _STANDARD_ERROR)
        return LimitCovariance(moments, _SAMPLED_DIGITS)


def _route(law: Law, route: Any) -> str:
    if route is None:
        return law.routes[0]
    spelt = str(route).lower().replace("-", " ").replace("_", " ")
    for offered in law.routes:
        if offered.lower() == spelt:
            return offered
    raise InputError(f"route must be one of {law.routes} for {law}, got {route!r}")


def _symbolic(law: Law, digits: int) -> AsymptoticVariance:
    assert law._derive
    derivation = law._derive()
    where, steps = dict(derivation.where), derivation.steps
    for symbol, value in where.items():
        if str(symbol) != str(value):
            steps += (Step("For this law:", Name(str(symbol), sympy.latex(symbol)), (value,)),)
    if law._rounded and not law._symbols:
        precise = {name: to_mpf(value, where) for name, value in derivation.values.items()}
        found = {name: Bounded(value, 0) for name, value in precise.items()}
        return _result(law, "symbolic", found, digits, _steps=steps)
    values = {
        name: sympy.piecewise_fold(value.xreplace(where))
        for name, value in derivation.values.items()
    }
    return AsymptoticVariance(
        law=law.name,
        route="symbolic",
        errors=dict.fromkeys(QUANTITIES, 0.0),
        _square=values.pop("square"),
        _steps=steps,
        _digits=digits,
        **values,
    )


def _numerical(law: Law, route: str, moments: Moments, digits: int) -> AsymptoticVariance:
    found = (by_quadrature if route == "quadrature" else by_covariance)(moments, digits)
    reached = int(-mp.log10(max(error / abs(value) for value, error in found.values())))
    notes = []
    if reached < digits:
        text = (
            f"Only {reached} of {digits} digits were reached. Floats carry about 12, whether in "
            "the law's functions, in their constants or in the covariance route. Very long or "
            "heavy-tailed clusters and a great many kinks also set a limit."
        )
        notes.append(Note(text, PrecisionWarning))
    found["square"] = Bounded(moments.at(mp.one).product, 0)
    return _result(law, route, found, digits, notes=tuple(notes))


def _simulated(
    law: Law, route: str, rng: Any, standard_error: float, progress: Any
) -> AsymptoticVariance:
    assert law._chain
    if route == "Monte Carlo":
        tally = simulate(law._chain, rng, standard_error, progress)
        found = tally.results()
    else:
        moments, tally = sampled_moments(law._chain, rng, standard_error)
        found = tally.results()
        for name, (value, error) in by_covariance(moments, _SAMPLED_DIGITS).items():
            found[name] = Bounded(value, error + found[name].error)
    errors = {name: error for name, error in tally.standard_errors().items() if name in QUANTITIES}
    notes = [Note(f"From {tally.count:,} paths of the tail chain.")]
    worst = max(errors[name] for name in AIMED_AT)
    if route == "Monte Carlo" and worst > standard_error:
        text = (
            f"The standard error is {worst:.2g}, not {standard_error:g}: the paths are very long, "
            "or the tail index is not known well enough."
        )
        notes.append(Note(text, PrecisionWarning))
    return _result(law, route, found, FLOAT_DIGITS, standard_errors=errors, notes=tuple(notes))


def _result(
    law: Law, route: str, found: dict[str, Bounded], digits: int, **rest: Any
) -> AsymptoticVariance:
    """Round to what the user gets, and add that rounding to the bounds."""
    values: dict[str, Any] = {}
    errors = {}
    for name in QUANTITIES:
        value, error = found[name]
        if digits <= 15:
            values[name] = float(value)
            error += _LAST_PLACES * math.ulp(values[name])
        else:
            values[name] = sympy.Float(value, digits + 5)
            error += abs(value) * mp.mpf(10) ** -(digits + 4)
        # A float cannot hold the bound on hundreds of digits.
        errors[name] = math.nextafter(error, math.inf) if error > 1e-300 else error
    square = found["square"].value
    return AsymptoticVariance(
        law=law.name, route=route, **values, errors=errors, _square=float(square), **rest
    )
