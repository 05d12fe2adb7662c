"""The built-in laws that have a closed form."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
import sympy

from pmlei.base import Floats, InputError, check_sequence
from theory._arguments import is_rounded, parameter
from theory._chains.paths import product_chain
from theory._chains.sampled import sampled_chain
from theory._laws.law import Law, symbols_in
from theory._numerical.moments import armax_moments, shape_moments
from theory._symbolic.derive import ALPHA, derive_armax, derive_iid, derive_shapes


def iid() -> Law:
    """Independent values, and any other series with θ = 1.

    σ²_dj = 1/2 and σ²_sl = 4 log 2 - 5/2 (Berghaus and Bücher 2018, Section 3).

    Examples
    --------
    >>> import theory
    >>> theory.asymptotic_variance(theory.iid()).sigma2_sliding
    -5/2 + 4*log(2)
    """
    return replace(from_cluster_shape([1]), name="iid", _derive=derive_iid)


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
    value = parameter("alpha", alpha, "0 <= alpha < 1", lambda a: (a >= 0) & (a < 1))
    return _geometric(f"ARMAX({alpha})", value, is_rounded(alpha))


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
    factor = parameter("phi", phi, "-1 < phi < 1", lambda p: (p > -1) & (p < 1))
    kappa = parameter("tail_index", tail_index, "tail_index > 0", lambda k: k > 0)
    # sympy would take for ever over the exact form of a power such as 2.718281828.
    tame = not kappa.is_Rational or max(kappa.p, kappa.q) <= 1000 or factor == 0
    rising, alternating = (sympy.Pow(base, kappa, evaluate=tame) for base in (factor, factor**2))
    alpha = rising if factor.is_nonnegative else alternating
    if factor.is_nonnegative is None and not factor.is_nonpositive:
        alpha = sympy.Piecewise((rising, factor >= 0), (alternating, True))
    rounded = is_rounded(phi, tail_index) or not tame
    law = _geometric(f"AR(1) with phi = {phi}, tail index {tail_index}", alpha, rounded)
    if law._symbols:
        return law
    step = float(np.sign(float(factor)) * abs(float(factor)) ** float(kappa))
    chain = product_chain(lambda _, n: np.full(n, step))
    return replace(law, tail_index=float(kappa), _chain=chain)


def _geometric(name: str, alpha: Any, rounded: bool) -> Law:
    return Law(
        name=name,
        _derive=lambda: replace(derive_armax(), where={ALPHA: alpha}),
        _moments=lambda _: armax_moments(alpha),
        _chain=product_chain(lambda _, n: np.full(n, float(alpha))),
        _symbols=symbols_in(alpha),
        _rounded=rounded,
    )


def moving_maxima(weights: Sequence[Any]) -> Law:
    """The law of Xₜ = maxⱼ wⱼ Zₜ₋ⱼ, whose clusters have the shape of the weights.

    Parameters
    ----------
    weights : sequence of numbers or sympy expressions
        Not negative. Their scale and order do not matter.

    Examples
    --------
    >>> import theory
    >>> theory.asymptotic_variance(theory.moving_maxima([2, 1])).disjoint
    56/243
    """
    weights = check_sequence("weights", weights)
    name = f"moving maxima ({', '.join(map(str, weights))})"
    return _mixture(name, [_shape("weights", weights)], [sympy.S.One], is_rounded(*weights))


def from_cluster_shape(shape: Sequence[Any], probabilities: Sequence[Any] | None = None) -> Law:
    """The law of clusters that are a fixed shape Q, or one of several, times a random size.

    With max Q = 1, 1/θ = E ΣQₛ, E[ζ₁ζ₂] = E ΣΣ min(Qₛ, σQₜ) and E[ζ₁ 1(ζ₂ = 0)] = E Σ(Qₛ - σ)₊.

    Parameters
    ----------
    shape : sequence, or sequence of sequences
        The values of a cluster on the unit Fréchet scale, as numbers or sympy expressions. Each
        shape is divided by its maximum.
    probabilities : sequence, optional
        For several shapes, the share of clusters that has each. Equal if left out.

    Examples
    --------
    Half of the clusters are one value, and half are two equal values:

    >>> import theory
    >>> theory.asymptotic_variance(theory.from_cluster_shape([[1], [1, 1]])).theta
    2/3
    """
    items = check_sequence("shape", shape)
    given = [check_sequence("shape", row) for row in (items if np.iterable(items[0]) else [items])]
    if probabilities is None:
        probabilities = [sympy.Rational(1, len(given))] * len(given)
    stated = check_sequence("probabilities", probabilities)
    if len(stated) != len(given):
        raise InputError(f"there are {len(given)} shapes, but {len(stated)} probabilities")
    shares = [parameter("p", p, "each probability p >= 0", lambda p: p >= 0) for p in stated]
    total = sympy.expand(sympy.Add(*shares))
    if not total.is_number or abs(total - 1) > (1e-12 if is_rounded(*stated) else 0):
        raise InputError(f"probabilities must sum to 1, got {sum(stated)}")
    rounded = is_rounded(*stated, *(value for row in given for value in row))
    shapes = [_shape("shape", row) for row in given]
    return _mixture("the given cluster shapes", shapes, [p / total for p in shares], rounded)


def _shape(name: str, given: list[Any]) -> list[Any]:
    values = [
        parameter("an entry", q, f"{name} without negatives", lambda q: q >= 0) for q in given
    ]
    largest = sympy.Max(*values)
    if largest == 0:
        raise InputError(f"{name} must not be all 0")
    return [value / largest for value in values if value != 0]


def _mixture(name: str, shapes: list[list[Any]], shares: list[Any], rounded: bool) -> Law:
    law = Law(
        name=name,
        _derive=lambda: derive_shapes(shapes, shares),
        _moments=lambda _: shape_moments(shapes, shares),
        _symbols=symbols_in(*shares, *(q for shape in shapes for q in shape)),
        _rounded=rounded,
    )
    if law._symbols:
        return law
    table = np.zeros((len(shapes), 2 * max(map(len, shapes))))
    for row, shape in zip(table, shapes, strict=True):
        row[: len(shape)] = shape
    # A large value is at place s of a shape with a chance in proportion to Qₛ.
    chances = (np.array(shares, float)[:, None] * table).ravel()
    later = np.arange(1, table.shape[1] // 2 + 1)

    def sampler(n_paths: int, rng: np.random.Generator) -> Floats:
        places = rng.choice(table.size, (n_paths, 1), p=chances / chances.sum())
        paths: Floats = table.ravel()[places + later] / table.ravel()[places]
        return paths

    return replace(law, _chain=sampled_chain(sampler, 1.0))
