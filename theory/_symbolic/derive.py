"""From π₂ to the two moments by summation, and from those to σ² by Theorem 3.2."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy
from sympy import Integral, Sum

from pmlei.base import InputError, spell
from theory._estimators import PML, Estimator
from theory._numerical.bounded import quantities
from theory._symbolic.cases import tidy
from theory._symbolic.steps import (
    CLUSTERING,
    INTEGRAL,
    LONE,
    MEAN,
    PRODUCT,
    QUANTITIES,
    SIGMA,
    THETA,
    WEIGHT,
    Derivation,
    Name,
    Step,
)

ALPHA = sympy.Symbol("alpha", positive=True)


class NoClosedFormError(InputError):
    """The symbolic route cannot integrate these moments."""


@cache
def derive_armax(estimator: Estimator) -> Derivation:
    """Section 6.1 for a general α. All that is given is π₂."""
    a, s = ALPHA, SIGMA
    j = sympy.Symbol("j", integer=True, positive=True)
    z = sympy.Symbol("z", integer=True, nonnegative=True)
    near, far = a ** (j - 1) * (s - a ** (z + 1)), a ** (j - 1) * (a ** (z + 1) - a * s)
    short, last = (1 - a) * a ** (j - 1), a**z - s
    every = (j, 1, sympy.oo)
    product_sum = Sum(j * (j + z) * near, every) + Sum(j * (j + z + 1) * far, every)
    lone_sum = Sum(j * short, (j, 1, z)) + (z + 1) * last
    mean_sum = Sum((j + z) * near, every) + Sum((j + z + 1) * far, every) + lone_sum
    product, lone, mean = map(_summed, (product_sum, lone_sum, mean_sum))
    steps = [
        Step("The law, for j ≥ 1 and z = ⌊log σ / log α⌋.", _cell("j + z, j"), (near,)),
        Step("Its other diagonal.", _cell("j + z + 1, j"), (far,)),
        Step("Clusters that miss the higher level, for j ≤ z.", _cell("j, 0"), (short,)),
        Step("The last of those.", _cell("z + 1, 0"), (last,)),
        Step("Sum i π₂(i, j).", MEAN, (mean_sum, mean)),
        Step("Sum i j π₂(i, j).", PRODUCT, (product_sum, product)),
        Step("Sum i π₂(i, 0).", LONE, (lone_sum, lone)),
    ]
    square = sympy.factor(product.subs({z: 0, s: 1}))
    return derive_from_moments(estimator, sympy.expand(1 / mean), product, lone, square, steps)


@cache
def derive_iid(estimator: Estimator) -> Derivation:
    law = {(1, 0): 1 - SIGMA, (1, 1): SIGMA}
    mean = sum(i * mass for (i, _), mass in law.items())
    product = sympy.Add(*(i * j * mass for (i, j), mass in law.items()))
    lone = sum(i * mass for (i, j), mass in law.items() if j == 0)
    steps = [
        Step(
            "Each cluster is one value, which misses the higher level", _cell("1, 0"), (law[1, 0],)
        ),
        Step("or exceeds it too.", _cell("1, 1"), (law[1, 1],)),
        Step("Sum i π₂(i, j).", MEAN, (mean,)),
        Step("Sum i j π₂(i, j).", PRODUCT, (product,)),
        Step("Sum i π₂(i, 0).", LONE, (lone,)),
    ]
    return derive_from_moments(estimator, 1 / mean, product, lone, product.subs(SIGMA, 1), steps)


def derive_from_moments(
    estimator: Estimator, theta: Any, product: Any, lone: Any, square: Any, steps: Sequence[Step]
) -> Derivation:
    combined = theta * product + lone - 1 / theta
    if combined.has(sympy.Min, sympy.Max, sympy.Piecewise):
        simple = sympy.piecewise_fold(combined.rewrite(sympy.Piecewise))
    else:
        simple = sympy.factor(sympy.expand(combined))
    integral = Integral(simple * estimator.weight(SIGMA), (SIGMA, 0, 1))
    if not (slope := simple / SIGMA).has(SIGMA):
        value = slope * estimator.single
    else:
        # sympy searches for minutes where the weight is not rational.
        value = integral.doit() if estimator.power.is_Integer else integral
    if value.has(Integral):
        raise NoClosedFormError(
            "sympy finds no closed form for the integral of these moments: give numbers for "
            f"the parameters and use {spell('route', 'quadrature')}"
        )
    reason = "Combine the moments: D(σ) = θ E[ζ₁ζ₂] + E[ζ₁ 1(ζ₂ = 0)] − 1/θ."
    steps = [*steps, Step(reason, CLUSTERING, tuple(dict.fromkeys((combined, simple))))]
    return conclude(estimator, theta, (integral, value), square, steps)


def conclude(
    estimator: Estimator, theta: Any, integral: tuple[Any, ...], square: Any, steps: list[Step]
) -> Derivation:
    """`integral` is I as a chain of equal forms, the last of them worked out."""
    disjoint, sliding = estimator.relative_variances(theta, integral[-1])
    # Sliding blocks gain a constant, which often reads better apart than multiplied out.
    gain, relative = disjoint - sliding, [tidy(disjoint), tidy(sliding)]
    if gain.is_number and not disjoint.is_number:
        relative[1] = min(relative[1], relative[0] - gain, key=sympy.count_ops)
    values = quantities(tidy(theta) if theta.is_number else theta, *relative) | {"square": square}
    symbols = sympy.Symbol("theta"), sympy.Symbol("I")
    general = quantities(symbols[0], *estimator.relative_variances(*symbols))
    source = "Theorem 3.2" if estimator == PML else f"The variance of {estimator}"
    ending = (
        Step("The extremal index is 1 / E[ζ₁].", THETA, (theta,)),
        Step("The weight that the estimator gives to σ.", WEIGHT, (estimator.weight(SIGMA),)),
        Step("Integrate w(σ) (θ E[ζ₁ζ₂] − E[ζ₁ 1(ζ₂ > 0)]) from 0 to 1.", INTEGRAL, integral),
        *(
            Step(f"{source}, for {blocks} blocks.", QUANTITIES[key], (general[key], values[key]))
            for blocks, key in (("disjoint", "sigma2_disjoint"), ("sliding", "sigma2_sliding"))
        ),
    )
    return Derivation(values, (*steps, *ending))


def _summed(expression: Any) -> Any:
    """Carry out the sums. sympy answers by cases, and α = 1/2 picks those for 0 < α < 1."""

    def branch(*cases: Any) -> Any:
        return next(value for value, holds in cases if holds.subs(ALPHA, sympy.S.Half))

    closed = expression.replace(Sum, _one_sum).replace(sympy.Piecewise, branch)
    # Over the powers of 1 - α, as the paper writes them.
    scaled = sympy.cancel(sympy.expand(closed) * (1 - ALPHA) ** 2)
    power = 2
    while power and sympy.expand(scaled.subs(ALPHA, 1)) == 0:
        scaled, power = sympy.cancel(scaled / (1 - ALPHA)), power - 1
    return sympy.powsimp(sympy.collect(scaled, SIGMA)) / (1 - ALPHA) ** power


def _one_sum(term: Any, limits: Any) -> Any:
    """Constants are taken out first, which leaves sympy only a few series to sum."""
    parts = (part.as_independent(limits[0]) for part in sympy.Add.make_args(term.expand()))
    return sympy.Add(*(constant * _series(rest, limits) for constant, rest in parts))


@cache
def _series(term: Any, limits: Any) -> Any:
    return sympy.summation(term, limits)


def _cell(arguments: str) -> Name:
    return Name(f"π₂({arguments})", rf"\pi_2({arguments})")
