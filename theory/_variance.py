"""From a law to its asymptotic variances, by any route that it allows."""

import math
from collections.abc import Sequence
from typing import Any

import sympy
from mpmath import mp

from pmlei.base import (
    ArgumentError,
    Note,
    Progress,
    Seed,
    check_number,
    check_rng,
    check_whole,
    reporting,
    spell,
    warn_of,
)
from pmlei.models import Model
from theory._chains.monte_carlo import AIMED_AT, sampled_moments, simulate
from theory._errors import PrecisionWarning
from theory._estimators import PML, Estimator, estimator_named
from theory._laws.law import Law, Tail
from theory._laws.models import law_of
from theory._numerical.black_box import FLOAT_DIGITS
from theory._numerical.bounded import Bounded
from theory._numerical.covariance import LimitCovariance, by_covariance
from theory._numerical.moments import Moments, to_mpf, working_precision
from theory._numerical.quadrature import by_quadrature
from theory._results.simulated import SimulatedVariance
from theory._results.variance import AsymptoticVariance
from theory._simulation.limit import simulated_limit
from theory._symbolic.derive import NoClosedFormError
from theory._symbolic.steps import QUANTITIES, Name, Step

_STANDARD_ERROR = 3e-4
# Moments from a sample are not worth fitting more closely.
_SAMPLED_DIGITS = 3
# Half of one would do. The rest is for the rounding of whatever a float is compared with.
_LAST_PLACES = 4


def asymptotic_variance(
    law: Law | Model,
    *,
    tail: Tail = "upper",
    estimator: str = "pml",
    p: float = 2,
    route: str | None = None,
    digits: int | None = None,
    standard_error: float = _STANDARD_ERROR,
    rng: Seed = 0,
    progress: Progress | bool | None = None,
) -> AsymptoticVariance:
    """θ of a model, and the asymptotic variances of a blocks estimator of it.

    √k (θ̂ - θ) has the variance θ⁴σ². For `pmlei.pml`, by Theorem 3.2 of [1]_,

        σ²_dj = 4 ∫₀¹ (E[ζ₁ζ₂] + E[ζ₁ 1(ζ₂ = 0)] / θ) / (1 + σ)³ dσ - 1/θ²,
        σ²_sl = σ²_dj - (3 - 4 log 2) / θ².

    Parameters
    ----------
    law : pmlei.models.Model or Law
        Such as `pmlei.models.GARCH(0.1, 0.85)`, `armax(0.5)` or `from_simulator(simulate)`.
    tail : {"upper", "lower", "absolute"}
        The extremes of X, of -X or of |X|. A law that you described has only its own tail.
    estimator : {"pml", "cfg", "madogram", "root"}
    p : float
        The order of the root, for "root".
    route : {"symbolic", "quadrature", "Monte Carlo", "simulation", "covariance"}, optional
        The default is the first of `law.routes`. "covariance" integrates r and h of Lemma 9.3 as in
        Lemma 9.5, in floats, and so checks the others.
    digits : int, optional
        The significant digits to reach; 10 for quadrature if left out. Exact results stay exact.
    standard_error : float
        For Monte Carlo, the standard error to reach in `theta`, `disjoint` and `sliding`.
    rng : int, Generator or None
        The seed for Monte Carlo. The default gives the same result each time.
    progress : function or bool, optional
        Called as `progress(done, needed)` during simulation. True shows a bar, and is the default
        for a law from a simulator.

    Returns
    -------
    AsymptoticVariance
        For a law from a simulator, or a model of your own, it is a `SimulatedVariance`.

    Warns
    -----
    PrecisionWarning
        If the digits or the standard error were not reached. `error` holds all the same.
        Also if simulated series have not settled.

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
    chosen, kind = law_of(law, tail), estimator_named(estimator, p)
    taken = _route(chosen, route, kind)
    wanted = FLOAT_DIGITS if digits is None else check_whole("digits", digits, minimum=1)
    if not 1e-6 <= check_number("standard_error", standard_error) <= 0.1:
        raise ArgumentError.of(
            "standard_error", f"must lie between 1e-6 and 0.1, got {standard_error}"
        )
    generator = check_rng(rng)
    with working_precision(wanted):
        if taken == "symbolic":
            try:
                result = _symbolic(chosen, kind, wanted)
            except NoClosedFormError:
                if route is not None or chosen._moments is None:
                    raise
                result = _numerical(chosen, kind, "quadrature", chosen._moments(wanted), wanted)
        elif chosen._design and digits is None:
            with reporting("Series", True if progress is None else progress) as report:
                result = _from_series(chosen, kind, generator, report)
        elif taken != "Monte Carlo" and chosen._moments:
            result = _numerical(chosen, kind, taken, chosen._moments(wanted), wanted)
        elif digits is not None:
            raise ArgumentError.of(
                "digits", f"cannot be asked of simulation: give a {spell('standard_error')} instead"
            )
        else:
            with reporting("Paths", progress) as report:
                result = _from_paths(chosen, kind, taken, generator, standard_error, report)
    warn_of(result.notes)
    return result


def limit_covariance(law: Law | Model, *, tail: Tail = "upper", rng: Seed = 0) -> LimitCovariance:
    """The functions r(x, y) and h(x) of Lemma 9.3 in Berghaus and Bücher (2018).

    They are the limit covariances of the tail empirical process at two levels, and between it and
    the mean of the Z. For a law known only by its tail chain they come from a seeded sample.

    Examples
    --------
    >>> import theory
    >>> round(theory.limit_covariance(theory.armax(0.5)).r(2, 2), 6)
    6.0
    """
    law = law_of(law, tail, numeric=True)
    with working_precision(FLOAT_DIGITS):
        if law._moments:
            return LimitCovariance(law._moments(FLOAT_DIGITS), FLOAT_DIGITS)
        if law._chain is None:
            raise ArgumentError.of("law", "must have cluster moments or a tail chain for this")
        moments, _ = sampled_moments(law._chain, check_rng(rng), _STANDARD_ERROR)
        return LimitCovariance(moments, _SAMPLED_DIGITS)


def _route(law: Law, route: Any, estimator: Estimator) -> str:
    if route is None:
        return law.routes[0]
    routes = tuple(each for each in law.routes if each != "covariance" or estimator == PML)
    spelt = str(route).lower().replace("-", " ").replace("_", " ")
    for offered in routes:
        if offered.lower() == spelt:
            return offered
    raise ArgumentError.of(
        "route", f"must be one of {routes} for {estimator} on {law}, got {route!r}"
    )


def _symbolic(law: Law, estimator: Estimator, digits: int) -> AsymptoticVariance:
    assert law._derive
    derivation = law._derive(estimator, digits)
    where, steps = dict(derivation.where), derivation.steps
    for symbol, value in where.items():
        if str(symbol) != str(value):
            steps += (Step("For this law:", Name(str(symbol), sympy.latex(symbol)), (value,)),)
    if law._rounded and not law._symbols:
        precise = {name: to_mpf(value, where) for name, value in derivation.values.items()}
        share = derivation.relative_error
        found = {name: Bounded(value, share * value) for name, value in precise.items()}
        notes = _digits_missed(found, digits) if share else ()
        return _result(law, estimator, "symbolic", found, digits, notes, _steps=steps)
    values = {
        name: sympy.piecewise_fold(value.xreplace(where))
        for name, value in derivation.values.items()
    }
    ranges = " and ".join(map(str, law._conditions))
    return AsymptoticVariance(
        law=law.name,
        estimator=str(estimator),
        route="symbolic",
        errors=dict.fromkeys(QUANTITIES, 0.0),
        notes=(Note(f"The formulas hold only where {ranges}."),) if ranges else (),
        conditions=law._conditions,
        _square=values.pop("square"),
        _steps=steps,
        _digits=digits,
        **values,
    )


def _numerical(
    law: Law, estimator: Estimator, route: str, moments: Moments, digits: int
) -> AsymptoticVariance:
    if route == "quadrature":
        found = by_quadrature(moments, digits, estimator)
    else:
        found = by_covariance(moments, digits)
    notes = _digits_missed(found, digits)
    found["square"] = Bounded(moments.at(mp.one).product, 0)
    return _result(law, estimator, route, found, digits, notes)


def _digits_missed(found: dict[str, Bounded], digits: int) -> tuple[Note, ...]:
    reached = int(-mp.log10(max(error / abs(value) for value, error in found.values())))
    text = (
        f"Only {reached} of {digits} digits were reached. Floats carry about 12, whether in "
        "the law's functions, in their constants or in the covariance route. Very long or "
        "heavy-tailed clusters and a great many kinks also set a limit."
    )
    return (Note(text, PrecisionWarning),) if reached < digits else ()


def _from_paths(
    law: Law, estimator: Estimator, route: str, rng: Any, standard_error: float, progress: Progress
) -> AsymptoticVariance:
    assert law._chain
    if route == "Monte Carlo":
        tally = simulate(law._chain, rng, standard_error, estimator, progress)
        found = tally.results()
    else:
        moments, tally = sampled_moments(law._chain, rng, standard_error)
        found = tally.results()
        for name, (value, error) in by_covariance(moments, _SAMPLED_DIGITS).items():
            found[name] = Bounded(value, error + found[name].error)
    errors = {name: error for name, error in tally.standard_errors().items() if name in QUANTITIES}
    notes = [Note(f"From {tally.count:,} paths of the tail chain.")]
    if tally.horizon:
        searched = f"The first {tally.horizon:,} steps were searched."
        notes.append(Note(f"{searched} If an echo can come later, raise horizon."))
    worst = max(errors[name] for name in AIMED_AT)
    if route == "Monte Carlo" and worst > standard_error:
        text = (
            f"The standard error is {worst:.2g}, not {standard_error:g}: the paths are very long, "
            "or the tail index is not known well enough."
        )
        notes.append(Note(text, PrecisionWarning))
    return _result(law, estimator, route, found, FLOAT_DIGITS, notes, standard_errors=errors)


def _from_series(
    law: Law, estimator: Estimator, rng: Any, progress: Progress
) -> AsymptoticVariance:
    assert law._design
    limit = simulated_limit(law._design, estimator, rng, progress)
    sizes = law._design.sizes
    ladder: dict[str, list[Any]] = {"block_size": list(sizes)}
    for name, each in limit.ladders.items():
        ladder[name], ladder[f"{name}_se"] = map(
            list, zip(*map(each.seen, range(len(sizes))), strict=True)
        )
    return _result(
        law,
        estimator,
        "simulation",
        limit.found,
        FLOAT_DIGITS,
        limit.notes,
        kind=SimulatedVariance,
        standard_errors=limit.standard_errors,
        settled=limit.settled,
        block_size=limit.block_size,
        _ladder=ladder,
    )


def _result(
    law: Law,
    estimator: Estimator,
    route: str,
    found: dict[str, Bounded],
    digits: int,
    notes: Sequence[Note],
    kind: type[AsymptoticVariance] = AsymptoticVariance,
    **rest: Any,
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
    return kind(
        law=law.name,
        estimator=str(estimator),
        route=route,
        **values,
        errors=errors,
        notes=(*law._notes, *notes),
        _square=float(square),
        **rest,
    )
