"""The built-in laws whose clusters decay geometrically."""

from dataclasses import replace
from typing import Any

import numpy as np
import sympy

from pmlei import models
from theory._arguments import conditions_on, is_rounded, model_parameter, parameter
from theory._chains.paths import product_chain
from theory._laws.law import Law, symbols_in, with_tails
from theory._laws.shapes import one_sided
from theory._numerical.moments import armax_moments
from theory._symbolic.derive import ALPHA, derive_armax


def armax(alpha: Any) -> Law:
    """The law of Xₜ = max(α Xₜ₋₁, (1 - α) Zₜ) (Berghaus and Bücher 2018, Section 6.1).

    Parameters
    ----------
    alpha : number or sympy expression
        0 ≤ α < 1.

    Examples
    --------
    >>> import sympy, theory
    >>> theory.asymptotic_variance(theory.armax(sympy.Symbol("a"))).sigma2_disjoint
    (a + 1)/(2*(1 - a)**2)
    """
    value = model_parameter(models.ARMAX, "alpha", alpha)
    conditions = conditions_on([models.ARMAX.parameters()["alpha"].holds(value)])
    return one_sided(_geometric(f"ARMAX({alpha})", value, is_rounded(alpha), conditions))


def ar1(phi: Any, tail_index: Any = 1) -> Law:
    """The law of Xₜ = φ Xₜ₋₁ + Zₜ, where Z has two tails of index κ.

    The tail chain is Θₜ = φᵗ. So the extremes cluster as those of ARMAX do, with α = φ^κ for
    φ ≥ 0, and α = |φ|^(2κ) for φ < 0, where only every other value is positive.

    Parameters
    ----------
    phi : number or sympy expression
        -1 < φ < 1.
    tail_index : number or sympy expression
        κ > 0: the degrees of freedom of Student noise, and 1 for Cauchy noise.

    Examples
    --------
    >>> import theory
    >>> theory.asymptotic_variance(theory.ar1(-0.5, 1)).theta
    0.75
    """
    factor = model_parameter(models.AR1, "phi", phi)
    # The simulator's bound on the tail index is not the law's.
    kappa = parameter("tail_index", tail_index, "tail_index > 0", lambda k: k > 0)
    conditions = conditions_on([models.AR1.parameters()["phi"].holds(factor), kappa > 0])
    # sympy would take for ever over the exact form of a power such as 2.718281828.
    tame = not kappa.is_Rational or max(kappa.p, kappa.q) <= 1000 or factor == 0
    name = f"AR(1) with phi = {phi}, tail index {tail_index}"

    def law(factor: Any) -> Law:
        rising, alternating = (sympy.Pow(b, kappa, evaluate=tame) for b in (factor, factor**2))
        alpha = rising if factor.is_nonnegative else alternating
        if factor.is_nonnegative is None and not factor.is_nonpositive:
            alpha = sympy.Piecewise((rising, factor >= 0), (alternating, True))
        found = _geometric(name, alpha, is_rounded(phi, tail_index) or not tame, conditions)
        if found._symbols:
            return found
        step = float(np.sign(float(factor)) * abs(float(factor)) ** float(kappa))
        chain = product_chain(lambda _, n: np.full(n, step))
        return replace(found, tail_index=float(kappa), _chain=chain)

    return with_tails(law(factor), absolute=lambda: law(abs(factor)))


def _geometric(name: str, alpha: Any, rounded: bool, conditions: tuple[Any, ...]) -> Law:
    return Law(
        name=name,
        _derive=lambda estimator, _: replace(derive_armax(estimator), where={ALPHA: alpha}),
        _moments=lambda _: armax_moments(alpha),
        _chain=product_chain(lambda _, n: np.full(n, float(alpha))),
        _sizes=lambda count: float(1 - alpha) * float(alpha) ** np.arange(count),
        _symbols=symbols_in(alpha),
        _conditions=conditions,
        _rounded=rounded,
    )
