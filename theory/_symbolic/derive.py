"""From π₂ to the two moments by summation, and from those to σ² by Theorem 3.2."""

from collections.abc import Sequence
from functools import cache
from typing import Any

import sympy
from sympy import Integral, Sum

from pmlei.base import InputError
from theory._symbolic.steps import (
    INTEGRAND,
    LONE,
    MEAN,
    PRODUCT,
    QUANTITIES,
    SIGMA,
    THETA,
    Derivation,
    Name,
    Step,
)

ALPHA = sympy.Symbol("alpha", positive=True)
_WEIGHT = (1 + SIGMA) ** -3
_GAIN = 3 - 4 * sympy.log(2)


@cache
def derive_armax() -> Derivation:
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
    return derive_from_moments(sympy.expand(1 / mean), product, lone, square, steps)


@cache
def derive_iid() -> Derivation:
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
    return derive_from_moments(1 / mean, product, lone, product.subs(SIGMA, 1), steps)


def derive_from_moments(
    theta: Any, product: Any, lone: Any, square: Any, steps: Sequence[Step]
) -> Derivation:
    combined = product + lone / theta
    if combined.has(sympy.Min, sympy.Max, sympy.Piecewise):
        simple = sympy.piecewise_fold(combined.rewrite(sympy.Piecewise))
    else:
        simple = sympy.factor(sympy.expand(combined))
    integral = Integral(simple * _WEIGHT, (SIGMA, 0, 1))
    value = integral.doit()
    if value.has(Integral):
        raise InputError(
            "sympy finds no closed form for the integral of these moments: give numbers for "
            'the parameters and use route="quadrature"'
        )
    reason = "Add the moments: g(σ) = E[ζ₁ζ₂] + E[ζ₁ 1(ζ₂ = 0)] / θ."
    steps = [*steps, Step(reason, INTEGRAND, tuple(dict.fromkeys((combined, simple))))]
    return _conclude(theta, integral, value, square, steps)


def derive_shapes(shapes: Sequence[Sequence[Any]], probabilities: Sequence[Any]) -> Derivation:
    """Clusters of shapes Q with maximum 1, for which the integrals have a closed form."""
    mean = square = product = lone = sympy.S.Zero
    for shape, probability in zip(shapes, probabilities, strict=True):
        pairs = [(p, q) for p in shape for q in shape]
        mean += probability * sympy.Add(*shape)
        square += probability * sympy.Add(
            *(sympy.Min(p, q, evaluate=(p - q).is_number) for p, q in pairs)
        )
        product += probability * sympy.Add(*(p * q / (4 * (p + q)) for p, q in pairs))
        lone += probability * sympy.Add(*(q**2 / (2 * (1 + q)) for q in shape))
    steps = [
        Step("A cluster of shape Q has E[ζ₁] = Σ Qₛ.", MEAN, (mean,)),
        Step(
            "E[ζ₁ζ₂] = Σ Σ min(Qₛ, σQₜ), which integrates to Σ Σ QₛQₜ / (4 (Qₛ + Qₜ)).",
            _integral_of(PRODUCT),
            (product,),
        ),
        Step(
            "E[ζ₁ 1(ζ₂ = 0)] = Σ (Qₛ − σ)₊, which integrates to Σ Qₛ² / (2 (1 + Qₛ)).",
            _integral_of(LONE),
            (lone,),
        ),
    ]
    value = product + mean * lone
    return _conclude(1 / sympy.together(mean), value, value, square, steps)


def _conclude(theta: Any, integral: Any, value: Any, square: Any, steps: list[Step]) -> Derivation:
    relative = 4 * value * theta**2 - 1
    # Factoring in many symbols, or with Max, is slow, and the factors are no easier to read.
    simple = len(relative.free_symbols) == 1 and not relative.has(sympy.Max)
    tidy = sympy.factor if simple else sympy.S
    disjoint, sliding = tidy(relative), tidy(relative - _GAIN)
    values = {
        "theta": theta,
        "sigma2_disjoint": disjoint / theta**2,
        "sigma2_sliding": sliding / theta**2,
        "disjoint": disjoint * theta**2,
        "sliding": sliding * theta**2,
        "square": square,
    }
    forms = (4 * integral - theta**-2, values["sigma2_disjoint"])
    ending = (
        Step("The extremal index is 1 / E[ζ₁].", THETA, (theta,)),
        Step(
            "Theorem 3.2: 4 ∫ (E[ζ₁ζ₂] + E[ζ₁ 1(ζ₂ = 0)] / θ) / (1 + σ)³ dσ − 1/θ².",
            QUANTITIES["sigma2_disjoint"],
            tuple(dict.fromkeys(forms)),
        ),
        Step(
            "Sliding blocks gain (3 − 4 log 2) / θ².",
            QUANTITIES["sigma2_sliding"],
            (values["sigma2_sliding"],),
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


def _integral_of(name: Name) -> Name:
    latex = rf"\int_0^1 \frac{{{name.latex}}}{{(1 + \sigma)^3}} \, d\sigma"
    return Name(f"∫ {name.text} / (1 + σ)³ dσ", latex)
