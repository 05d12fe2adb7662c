"""Laws whose clusters have one of a few shapes."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import sympy
from mpmath import mp

from pmlei.base import Floats, InputError, check_sequence
from theory._arguments import conditions_on, is_rounded, parameter
from theory._chains.paths import BATCH, Paths
from theory._estimators import Estimator
from theory._laws.law import Law, symbols_in, with_tails
from theory._numerical.moments import FLOAT_EPS, shape_moments
from theory._numerical.shape_sums import shape_sums
from theory._symbolic.cases import all_of, cases_of, piecewise
from theory._symbolic.derive import derive_iid
from theory._symbolic.shapes import derive_shapes, exact_sums
from theory._symbolic.steps import Derivation, Step

# Float shapes with more values are summed in floats, unless more digits are wanted.
_SHORT_SHAPE, _FLOAT_SUM_DIGITS = 12, 11
_MOST_CASES = 4


def iid() -> Law:
    """Independent values, and any other series with θ = 1.

    σ²_dj = 1/2 and σ²_sl = 4 log 2 - 5/2 (Berghaus and Bücher 2018, Section 3).

    Examples
    --------
    >>> import theory
    >>> theory.asymptotic_variance(theory.iid()).sigma2_sliding
    -5/2 + 4*log(2)
    """
    law = replace(from_cluster_shape([1]), name="iid", _derive=lambda kind, _: derive_iid(kind))
    return with_tails(law)


def one_sided(law: Law) -> Law:
    """For a positive series whose small values come singly, as those of most models here do."""
    return with_tails(law, lower=iid)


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
    shown = ", ".join(map(str, weights))
    shown = shown if len(weights) <= _SHORT_SHAPE else f"{len(weights):,} weights"
    shapes = [_shape("weights", weights)]
    return one_sided(_mixture(f"moving maxima ({shown})", shapes, [1], is_rounded(*weights)))


def from_cluster_shape(shape: Sequence[Any], probabilities: Sequence[Any] | None = None) -> Law:
    """The law of clusters that are a fixed shape Q, or one of several, times a random size.

    With max Q = 1, 1/θ = E ΣQₛ, E[ζ₁ζ₂] = E ΣΣ min(Qₛ, σQₜ) and E[ζ₁ 1(ζ₂ = 0)] = E Σ(Qₛ - σ)₊.

    Parameters
    ----------
    shape : sequence, or sequence of sequences
        The values of a cluster on the unit Fréchet scale, as numbers or sympy expressions. Each
        shape is divided by its maximum. Give long shapes as floats.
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
    total = sympy.simplify(sympy.Add(*shares))
    if not total.is_number or abs(total - 1) > (1e-12 if is_rounded(*stated) else 0):
        raise InputError(f"probabilities must sum to 1, got {sum(stated)}")
    rounded = is_rounded(*stated, *(value for row in given for value in row))
    shapes = [_shape("shape", row) for row in given]
    return _mixture("the given cluster shapes", shapes, [p / total for p in shares], rounded)


def float_shapes(name: str, shapes: Sequence[Floats], shares: Sequence[float]) -> Law:
    """The law of shapes with maximum 1 that are known only as floats."""
    falling = [-np.sort(-shape[shape > 0]) for shape in shapes]
    longest = max(shape.size for shape in falling)

    def derive(estimator: Estimator, _digits: int) -> Derivation:
        sums = [[sympy.Float(s) for s in shape_sums(shape, estimator)] for shape in falling]
        # In 30 digits, so that only the sums are rounded.
        found = derive_shapes(sums, [sympy.Float(share, 30) for share in shares], estimator)
        spread = 1 + float(found.values["square"] * found.values["theta"] ** 2)
        return replace(found, relative_error=(2000 + 4 * longest) * spread * FLOAT_EPS)

    def sizes(count: int) -> Floats:
        """P(ζ₁ ≥ j) is the mean of the j-th largest value."""
        padded = [np.pad(shape, (0, count + 1))[: count + 1] for shape in falling]
        return np.asarray(np.diff(-np.array(shares) @ np.array(padded)))

    return Law(
        name=name,
        _derive=derive,
        _moments=lambda _: shape_moments(falling, shares),
        _chain=lambda rng, _: _shape_paths(falling, shares, rng),
        _sizes=sizes,
        _rounded=True,
    )


def _shape(name: str, given: list[Any]) -> list[Any]:
    values = [
        parameter("an entry", q, f"{name} without negatives", lambda q: q >= 0) for q in given
    ]
    if not (kept := [value for value in values if value != 0]):
        raise InputError(f"{name} must not be all 0")
    return kept


def _mixture(name: str, shapes: list[list[Any]], shares: list[Any], rounded: bool) -> Law:
    shares = [sympy.S(share) for share in shares]
    given = [*(q for shape in shapes for q in shape), *shares]
    conditions = conditions_on(value >= 0 for value in given if not value.is_number)
    options = [cases_of(shape) for shape in shapes]
    if math.prod(map(len, options)) > _MOST_CASES:
        options = [[(sympy.Max(*shape), sympy.true)] for shape in shapes]
    # In each case every shape has a known maximum.
    cases = {
        sympy.And(*(holds for _, holds in choice)): [
            [q / largest for q in shape] for shape, (largest, _) in zip(shapes, choice, strict=True)
        ]
        for choice in product(*options)
    }

    def derive(estimator: Estimator, _digits: int = 0) -> Derivation:
        found = {
            holds: derive_shapes([exact_sums(row, estimator) for row in rows], shares, estimator)
            for holds, rows in cases.items()
        }
        return _by_cases(found, conditions)

    if symbols := symbols_in(*given):
        return Law(name=name, _derive=derive, _symbols=symbols, _conditions=conditions)
    (scaled,) = cases.values()
    law = float_shapes(name, [np.array(row, float) for row in scaled], [float(p) for p in shares])

    def derive_long(estimator: Estimator, digits: int) -> Derivation:
        if digits <= _FLOAT_SUM_DIGITS:
            assert law._derive
            return law._derive(estimator, digits)
        sums = [exact_sums([q.n(mp.dps) for q in row], estimator) for row in scaled]
        return derive_shapes(sums, shares, estimator)

    is_long = rounded and sum(map(len, shapes)) > _SHORT_SHAPE
    return replace(
        law,
        _derive=derive_long if is_long else derive,
        _moments=lambda _: shape_moments(scaled, shares),
        _rounded=rounded,
    )


def _by_cases(found: dict[Any, Derivation], conditions: tuple[Any, ...]) -> Derivation:
    if len(found) == 1:
        return next(iter(found.values()))
    ranges = [all_of(holds, *conditions) for holds in found]
    names = next(iter(found.values())).values
    values = {name: piecewise([d.values[name] for d in found.values()], ranges) for name in names}
    steps = (
        Step(f"If {holds}: {step.reason}", step.name, step.forms) if number == 0 else step
        for holds, derivation in found.items()
        for number, step in enumerate(derivation.steps)
    )
    return Derivation(values, tuple(steps))


def _shape_paths(
    shapes: Sequence[Floats], shares: Sequence[float], rng: np.random.Generator
) -> Iterator[Paths]:
    """A large value is at place s of a shape with a chance in proportion to Qₛ."""
    length = max(shape.size for shape in shapes)
    table = np.array([np.pad(shape, (0, 2 * length - shape.size)) for shape in shapes])
    chances, values = (np.array(shares)[:, None] * table).ravel(), table.ravel()
    n_paths = max(BATCH // length, 64)
    while True:
        places = rng.choice(values.size, (n_paths, 1), p=chances / chances.sum())
        paths = values[places + np.arange(1, length + 1)] / values[places]
        yield Paths(paths.ravel(), np.arange(0, paths.size + 1, length), 0.0)
