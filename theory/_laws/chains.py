"""Laws that are known through their tail chain."""

from dataclasses import replace
from typing import Any

import numpy as np

from pmlei import models
from pmlei.base import Floats, InputError, Note, PmleiWarning, Seed, check_rng, check_whole, seeded
from theory._arguments import model_parameter, parameter, real_array
from theory._chains import kesten
from theory._chains.paths import BATCH, Draw, product_chain, signed_power
from theory._chains.sampled import sampled_chain
from theory._laws.law import Law, with_tails
from theory._laws.shapes import one_sided


def squared_arch(lam: Any) -> Law:
    """The law of Xₜ = (ω + λ Xₜ₋₁) Zₜ², with standard normal Z and 0 < λ < 1.

    The tail chain is Wₜ = Π (λZₛ²)^κ, where E (λZ²)^κ = 1 (Berghaus and Bücher 2018, Section 6.2).

    Examples
    --------
    >>> import theory
    >>> round(theory.squared_arch(0.5).tail_index, 3)
    2.365
    """
    return one_sided(_arch(f"squared ARCH({lam})", lam, signed=False))


def arch(lam: Any) -> Law:
    """The law of Xₜ = (ω + λ Xₜ₋₁²)^½ Zₜ, with standard normal Z and 0 < λ < 1.

    The tail chain is that of `squared_arch` times 1(Zₜ > 0), and the tail index is twice as large.

    Examples
    --------
    >>> import theory
    >>> round(theory.asymptotic_variance(theory.arch(0.5), standard_error=1e-3).theta, 2)
    0.83
    """
    law = _arch(f"ARCH({lam})", lam, signed=True)
    return with_tails(law, absolute=lambda: replace(squared_arch(lam), tail_index=law.tail_index))


def _arch(name: str, lam: Any, *, signed: bool) -> Law:
    value = _number("lam", model_parameter(models.ARCH, "lam", lam))
    kappa = kesten.normal_square_index(value)

    def draw(rng: np.random.Generator, n: int) -> Floats:
        # Products of independent fair signs are independent fair signs, as those of Zₜ are.
        z = rng.standard_normal(n)
        return signed_power(value * z * (np.abs(z) if signed else z), kappa)

    return Law(name=name, tail_index=(1 + signed) * kappa, _chain=product_chain(draw))


def clayton_markov(v: Any) -> Law:
    """The law of the Markov chain with the survival Clayton copula, 0 < v ≤ 15.

    The tail chain is Wₜ = Π Aₛ, where P(A > a) = (1 + aᵛ)^(-1 - 1/v) (Berghaus and Bücher 2018,
    Section 7).

    Examples
    --------
    >>> import theory
    >>> law = theory.clayton_markov(0.41)
    >>> round(theory.asymptotic_variance(law, standard_error=1e-3).theta, 2)
    0.8
    """
    value = _number("v", model_parameter(models.ClaytonMarkov, "v", v))

    def draw(rng: np.random.Generator, n: int) -> Floats:
        return signed_power(np.expm1(value / (1 + value) * rng.standard_exponential(n)), 1 / value)

    return one_sided(Law(name=f"survival Clayton({v})", _chain=product_chain(draw)))


def from_recursion(factor: Any, tail_index: Any = None, *, rng: Seed = 0) -> Law:
    """The law of Xₜ = Aₜ Xₜ₋₁ + Bₜ, with independent pairs (A, B).

    The tail chain is Θₜ = A₁ ⋯ Aₜ, and the tail index κ solves E|A|^κ = 1 (Kesten 1973). A may be
    negative. B does not matter as long as E|B|^κ is finite. For GARCH this gives the law of σ²
    and not of X, so use `pmlei.models.GARCH`. The result warns if log |A| lies on a lattice, or if
    κ was solved for an A that can be 0.

    Parameters
    ----------
    factor : scipy.stats distribution, or function
        The law of A: a frozen distribution, or `draw(n, rng)`, which returns n values. κ is found
        by quadrature for a continuous distribution. Otherwise it is estimated from a sample, and
        its error enters the standard errors.
    tail_index : float, optional
        κ, if it is known, or if B has the heavier tail and so sets it.
    rng : int or Generator
        The seed for the sample that estimates or checks κ.

    Examples
    --------
    >>> import scipy.stats, theory
    >>> round(theory.from_recursion(scipy.stats.lognorm(1, scale=0.5)).tail_index, 4)
    1.3863
    """
    draw, error = _draw_of(factor), 0.0
    if tail_index is not None:
        kappa = _tail_index(tail_index)
        kesten.check_index(draw, kappa, check_rng(rng))
    elif hasattr(factor, "pdf") and hasattr(factor, "isf"):
        kappa, error = kesten.index_by_quadrature(factor)
    else:
        # A stream of its own, so that the paths drawn with the same seed are independent of it.
        kappa, error = kesten.index_by_sampling(draw, check_rng(rng).spawn(1)[0])
    chain = product_chain(lambda rng, n: signed_power(draw(rng, n), kappa), error)
    notes = _cautions(
        draw(check_rng(rng).spawn(1)[0], BATCH // 8), kappa, solved=tail_index is None
    )
    name = f"X = AX + B with tail index {kappa:.4g}"
    return Law(name=name, tail_index=kappa, _chain=chain, _notes=notes)


def _cautions(factors: Floats, kappa: float, *, solved: bool) -> tuple[Note, ...]:
    notes = []
    if (solved or kesten.sets_the_tail(factors, kappa)) and kesten.is_on_a_lattice(factors):
        text = (
            "log |A| lies on a lattice, as the steps of a queue do. The tail of X then wobbles "
            "about a power, and such a series has no extremal index. These values hold only for "
            "a series with this tail chain and a smooth tail."
        )
        notes.append(Note(text, PmleiWarning))
    if solved:
        text = (
            f"The tail index κ = {kappa:.4g} was solved from E|A|^κ = 1. That is right for a "
            "recursion X = AX + B whose B has a lighter tail. If B sets the tail, or A is the "
            "factor of a Markov chain with known margins, give tail_index (1 for Fréchet "
            "margins). For GARCH this is the law of σ², not of X: use pmlei.models.GARCH."
        )
        # A factor that can be 0 is the mark of a chain whose extremes can end at once.
        notes.append(Note(text, PmleiWarning if (factors == 0).any() else None))
    return tuple(notes)


def _draw_of(factor: Any) -> Draw:
    def from_scipy(n: int, rng: np.random.Generator) -> Any:
        return factor.rvs(size=n, random_state=rng)

    usage = "draw(n, rng) or a frozen scipy.stats distribution"
    call, _ = seeded("factor", from_scipy if hasattr(factor, "rvs") else factor, usage, range(1, 2))

    def draw(rng: np.random.Generator, n: int) -> Floats:
        values: Floats = real_array("factor", call(rng, n))
        if values.shape != (n,):
            raise InputError(f"factor must return the {n} values asked for, got {values.shape}")
        return values

    return draw


def from_tail_chain(sampler: Any, tail_index: Any = 1, *, horizon: int | None = None) -> Law:
    """The law of a series whose forward spectral tail process can be simulated.

    Θₜ is the limit of Xₜ / X₀ given a large positive X₀. With Wₜ = max(Θₜ, 0)^κ and M = max Wₜ over
    t ≥ 1, θ = E(1 - M)₊, and the time-change formula gives both moments of π₂ as means over paths.

    Parameters
    ----------
    sampler : function
        `sampler(n_paths, n_steps, rng)` returns an array with a row Θ₁, ..., Θₙ for each path. The
        length is chosen here, and the truncation enters the error bound. For paths that end, and
        are 0 from then on, `sampler(n_paths, rng)` may choose the length, or `sampler(rng)` may
        return a single path. `rng` is a numpy Generator, and may come first under that name.
    tail_index : float
        κ. Leave it at 1 if the sampler returns Wₜ itself.
    horizon : int, optional
        How many steps to search for values that come after a silence, if not 16,384. The result
        says how many were searched.

    Examples
    --------
    >>> import numpy as np, theory
    >>> def halving(n_paths, n_steps, rng):
    ...     return np.cumprod(np.full((n_paths, n_steps), 0.5), axis=1)
    >>> round(theory.asymptotic_variance(theory.from_tail_chain(halving)).disjoint, 4)
    0.1875
    """
    kappa = _tail_index(tail_index)
    steps = None if horizon is None else check_whole("horizon", horizon, minimum=1)
    chain = sampled_chain(sampler, kappa, steps)
    return Law(name="the given tail chain", tail_index=kappa, _chain=chain)


def _tail_index(value: Any) -> float:
    return _number("tail_index", parameter("tail_index", value, "tail_index > 0", lambda k: k > 0))


def _number(name: str, found: Any) -> float:
    if not found.is_number:
        raise InputError(f"this law has no closed form, so it needs a number for {name}")
    return float(found)
