"""Laws that a user describes by π₂, or by its two moments."""

from collections.abc import Callable
from typing import Any

import numpy as np
import sympy
from mpmath import mp

from pmlei.base import Floats, InputError
from theory._arguments import check_function, conditions_on, exact, is_rounded, parameter
from theory._errors import broken_identity
from theory._estimators import Estimator
from theory._laws.law import Law, symbols_in
from theory._numerical.black_box import CHECKED_SIGMAS, FLOAT_DIGITS, TOLERANCE
from theory._numerical.given_moments import given_moments
from theory._numerical.moments import working_precision
from theory._numerical.pmf import Pmf
from theory._symbolic.derive import derive_from_moments
from theory._symbolic.steps import LONE, PRODUCT, SIGMA, Derivation, Step


def from_pmf(pi2: Callable[[int, int, Any], Any], *, theta: Any = None) -> Law:
    """The law with the cluster size distribution π₂ of Berghaus and Bücher (2018), Section 2.

    A cluster has ζ₁ ≥ 1 values above one level, and ζ₂ above a level that is exceeded σ times as
    often. Nothing need be said of the support, or of kinks in σ.

    Parameters
    ----------
    pi2 : function
        `pi2(i, j, sigma)` is P(ζ₁ = i, ζ₂ = j). It is called for i ≥ 1, 0 ≤ j ≤ i and 0 < σ ≤ 1.
        σ is a float, or an mpmath number when more than 10 digits are asked for.
    theta : number, optional
        The extremal index that you expect, to be checked against E ζ₁ = 1/θ.

    Raises
    ------
    InputError
        If π₂ breaks an identity that every cluster law obeys. The message names it, and the σ.

    Examples
    --------
    >>> import theory
    >>> def pairs(i, j, sigma):
    ...     return {(2, 2): sigma, (2, 0): 1 - sigma}.get((i, j), 0)
    >>> round(theory.asymptotic_variance(theory.from_pmf(pairs)).disjoint, 10)
    0.125
    """
    check_function("pi2", pi2, "pi2(i, j, sigma)", 3)
    with working_precision(FLOAT_DIGITS):
        pmf = Pmf(pi2, 5)
        mean = pmf.moments(CHECKED_SIGMAS).mean
    if theta is not None and abs(_theta(theta) * float(mean) - 1) > 100 * TOLERANCE:
        found = f"E ζ₁ is {float(mean):.7g}, so θ is {float(1 / mean):.7g} and not {theta}"
        raise broken_identity("E ζ₁ = 1/θ", 1, found)

    def sizes(count: int) -> Floats:
        masses = np.array(pmf.sizes.masses[1 : count + 1], float)
        return np.pad(masses, (0, count - masses.size))

    return Law(name="the given π₂", _moments=lambda d: Pmf(pi2, d).moments(), _sizes=sizes)


def from_moments(theta: Any, product: Any, lone: Any) -> Law:
    """The law with the two moments that Theorem 3.2 of Berghaus and Bücher (2018) needs.

    Parameters
    ----------
    theta : number or sympy expression
        The extremal index. A float here limits the precision to that of floats.
    product, lone : function or sympy expression
        E[ζ₁ζ₂] and E[ζ₁ 1(ζ₂ = 0)] for 0 < σ ≤ 1. Functions of σ are integrated numerically.
        Expressions in a symbol named `sigma` are integrated exactly, and may hold other symbols.

    Raises
    ------
    InputError
        If the moments break what the identities of a cluster law imply for them.

    Examples
    --------
    >>> import sympy, theory
    >>> s = sympy.Symbol("sigma")
    >>> theory.asymptotic_variance(theory.from_moments(1, s, 1 - s)).sigma2_disjoint
    1/2
    >>> law = theory.from_moments(0.5, lambda s: 4 * s, lambda s: 2 * (1 - s))
    >>> round(theory.asymptotic_variance(law).disjoint, 10)
    0.125
    """
    value = _theta(theta)
    given = {"product": product, "lone": lone}
    functions = all(callable(m) and not isinstance(m, sympy.Expr) for m in given.values())
    if not (functions and value.is_number):
        return _from_expressions(theta, *(_expression(*item) for item in given.items()))
    for name, moment in given.items():
        check_function(name, moment, "of sigma", 1)
    rounded = is_rounded(theta) and not isinstance(theta, mp.mpf)
    return _checked(Law(name="the given moments", _moments=_moments(value, product, lone, rounded)))


def _from_expressions(theta: Any, *given: Any) -> Law:
    value, product, lone = (exact("each moment", part) for part in (theta, *given))

    def derive(estimator: Estimator, _digits: int) -> Derivation:
        steps = [Step("Given.", PRODUCT, (product,)), Step("Given.", LONE, (lone,))]
        return derive_from_moments(estimator, value, product, lone, product.subs(SIGMA, 1), steps)

    def at(moment: Any) -> Any:
        # evalf's own substitution fails inside a floor.
        return lambda sigma: moment.xreplace({SIGMA: sympy.Float(sigma, mp.dps)}).evalf(mp.dps)

    symbols = symbols_in(value, product, lone) - {SIGMA}
    if symbols:
        _check_ends(value, product, lone)
    law = Law(
        name="the given moments",
        _derive=derive,
        _moments=None if symbols else _moments(value, at(product), at(lone), False),
        _symbols=symbols,
        _conditions=conditions_on([value > 0, value <= 1]),
        _rounded=is_rounded(theta, *given),
    )
    return _checked(law)


def _check_ends(theta: Any, product: Any, lone: Any) -> None:
    """With free parameters, only the identities at σ = 0 and 1 are equations to test."""
    for identity, sigma, gap in (
        ("E ζ₁ = 1/θ", 0, lone - 1 / theta),
        ("P(ζ₂ > 0) = σ", 0, product),
        ("P(ζ₂ > 0) = σ", 1, lone),
    ):
        rest = sympy.simplify(gap.subs(SIGMA, sigma))
        # Where a Min, a Max or a limit is left, the answer depends on the parameters' range.
        if rest != 0 and rest.is_rational_function() and not rest.has(sympy.nan, sympy.zoo):
            raise broken_identity(identity, sigma, f"the moments miss it by {rest}")


def _expression(name: str, moment: Any) -> Any:
    if callable(moment) and not isinstance(moment, sympy.Expr):
        try:
            moment = moment(SIGMA)
        except TypeError as error:
            raise InputError(
                f"{name} must take a sympy symbol, since the rest of the law is symbolic: {error}"
            ) from error
    if not isinstance(moment, sympy.Expr):
        raise InputError(
            f"{name} must be a function of sigma or a sympy expression, got {moment!r}"
        )
    own = [symbol for symbol in moment.free_symbols if symbol.name in ("sigma", "σ")]
    if not own:
        raise InputError(f"{name} must depend on a symbol named sigma, got {moment}")
    return moment.xreplace(dict.fromkeys(own, SIGMA))


def _moments(theta: Any, product: Any, lone: Any, rounded: bool) -> Any:
    return lambda digits: given_moments(theta, product, lone, digits, rounded)


def _checked(law: Law) -> Law:
    if law._moments:
        with working_precision(FLOAT_DIGITS):
            law._moments(FLOAT_DIGITS)
    return law


def _theta(theta: Any) -> Any:
    return parameter("theta", theta, "0 < theta <= 1", lambda t: (t > 0) & (t <= 1))
