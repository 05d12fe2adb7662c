"""The law π of the cluster size, which is the diagonal of π₂ at σ = 1."""

from collections.abc import Callable
from contextlib import suppress
from itertools import accumulate
from typing import Any, NamedTuple

from mpmath import mp

from pmlei.base import InputError
from theory._errors import broken_identity
from theory._numerical.black_box import TOLERANCE, Arithmetic
from theory._numerical.moments import FLOAT_EPS

FIRST_SIZES, _MOST_SIZES = 16, 2**16
# Missing mass is not sought further than this beyond a tail that has died out.
_SEARCHED_SIZES = 2**12


class Sizes(NamedTuple):
    masses: list[Any]
    """π(0) = 0, π(1), ..., as far as it matters."""
    mean: Any
    square: Any
    tail: Any
    """A bound on Σ i² π(i) beyond `masses`."""
    deficit: Any
    """How far the total is from 1, beyond what the tail explains."""


def find_sizes(pi: Callable[[int], Any], arithmetic: Arithmetic, precision: Any) -> Sizes:
    """Double the range until all the mass is found and the second moment has settled."""
    total = arithmetic.total
    masses = [arithmetic.number(0)]
    # Binomial coefficients and the like overflow, long after their terms have ceased to matter.
    with suppress(OverflowError):
        while len(masses) <= _MOST_SIZES:
            masses += map(pi, range(len(masses), max(FIRST_SIZES, 2 * len(masses) - 2) + 1))
            found = total(masses)
            complete = abs(1 - found) < max(precision, 64 * FLOAT_EPS)
            hopeless = found > TOLERANCE and len(masses) > _SEARCHED_SIZES
            if (complete or hopeless) and _beyond(masses, total) < precision:
                break
    found, beyond = total(masses), _beyond(masses, total)
    if min(masses) < -TOLERANCE:
        size = masses.index(min(masses))
        raise broken_identity(
            "π₂ is not negative", 1, f"π₂({size}, {size}) = {float(min(masses)):g}"
        )
    if abs(1 - found) > TOLERANCE:
        found_text = f"π₂(i, i) sums to {float(found):.7g} over i < {len(masses)}"
        raise broken_identity("π₂ sums to 1", 1, found_text)
    if beyond == mp.inf:
        raise InputError(
            f"Σ i² π(i) has not settled by i = {len(masses) - 1}: Theorem 3.2 needs cluster sizes "
            "with a finite second moment"
        )
    terms = [i * i * mass for i, mass in enumerate(masses)]
    rests = list(accumulate(reversed(terms), initial=0))[::-1]
    kept = next(i for i, rest in enumerate(rests) if rest <= max(precision, beyond))
    kept = max(kept, min(FIRST_SIZES + 1, len(masses)))
    return Sizes(
        masses[:kept],
        total(i * mass for i, mass in enumerate(masses)),
        total(terms),
        beyond + abs(rests[kept]),
        max(abs(1 - found) - beyond / len(masses) ** 2, 0),
    )


def _beyond(masses: list[Any], total: Callable[..., Any]) -> Any:
    """Σ i² π(i) past the end, if each doubling of the range adds a falling share."""
    end = len(masses)
    earlier, last = (
        total(i * i * abs(masses[i]) for i in range(stop // 2 + 1, stop + 1))
        for stop in ((end - 1) // 2, end - 1)
    )
    if last == 0:
        return last
    if last > 0.9 * earlier:
        return mp.inf
    return 2 * last * last / (earlier - last)
