"""The variances of clusters with given shapes, for which the integrals have a closed form."""

from collections import Counter
from collections.abc import Sequence
from itertools import combinations
from typing import Any

import sympy

from theory._estimators import Estimator
from theory._symbolic.derive import conclude
from theory._symbolic.steps import JOINT, MEAN, PRODUCT, Derivation, Name, Step


def exact_sums(shape: Sequence[Any], estimator: Estimator) -> tuple[Any, Any, Any, Any]:
    """E[ζ₁], E[ζ₁²], ∫ w E[ζ₁ζ₂] and ∫ w E[ζ₁ 1(ζ₂ > 0)], for a shape with maximum 1."""
    counts, single = Counter(shape), estimator.single
    pairs = [(p, q, counts[p] * counts[q]) for p, q in combinations(counts, 2)]
    ties = sympy.Add(*(n * n * q for q, n in counts.items()))
    return (
        sympy.Add(*shape),
        ties + sympy.Add(*(2 * n * _least(p, q) for p, q, n in pairs)),
        ties * single + sympy.Add(*(n * estimator.pair(p, q) for p, q, n in pairs)),
        sympy.Add(*(n * (estimator.pair(q, sympy.S.One) - q * single) for q, n in counts.items())),
    )


def derive_shapes(
    sums: Sequence[Sequence[Any]], probabilities: Sequence[Any], estimator: Estimator
) -> Derivation:
    mean, square, product, joint = (
        sympy.Add(*(share * value for share, value in zip(probabilities, column, strict=True)))
        for column in zip(*sums, strict=True)
    )
    steps = [
        Step("A cluster of shape Q has E[ζ₁] = Σ Qₛ.", MEAN, (mean,)),
        Step("Integrate E[ζ₁ζ₂] = Σ Σ min(Qₛ, σQₜ).", _integral_of(PRODUCT), (product,)),
        Step("Integrate E[ζ₁ 1(ζ₂ > 0)] = Σ min(Qₛ, σ).", _integral_of(JOINT), (joint,)),
    ]
    theta = 1 / sympy.together(mean)
    return conclude(estimator, theta, (theta * product - joint,), square, steps)


def _least(p: Any, q: Any) -> Any:
    return min(p, q) if p.is_Number and q.is_Number else sympy.Min(p, q, evaluate=False)


def _integral_of(name: Name) -> Name:
    return Name(f"∫ w {name.text} dσ", rf"\int_0^1 w(\sigma) \, {name.latex} \, d\sigma")
