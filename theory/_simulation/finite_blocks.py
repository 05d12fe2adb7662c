"""What blocks of a finite size aim at, and the error of `pml` at a given length of series."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

from pmlei.base import (
    ArgumentError,
    Floats,
    Note,
    Progress,
    Seed,
    check_choice,
    check_number,
    check_rng,
    check_sequence,
    check_whole,
    notes_only,
    reporting,
    spell,
    warn_of,
)
from theory._errors import PrecisionWarning
from theory._laws.law import TAILS, Law, Tail
from theory._laws.models import LAWS
from theory._laws.simulated import from_simulator
from theory._results.finite_blocks import FiniteBlocks
from theory._simulation.series import KINDS, Simulator, fit, part_of, thetas
from theory._variance import asymptotic_variance

_LONG_SERIES, _LEAST_BLOCKS = 32, 64
_LONGEST_DEFAULT, _FEWEST_BLOCKS = 2**14, 8
_FEWEST_REPLICATES, _MOST_REPLICATES = 100, 1000
_NOTABLE_GAP = 0.03


def finite_blocks(
    model: Any,
    n: int | None = None,
    *,
    block_sizes: Sequence[int] | None = None,
    tail: Tail = "upper",
    blocks: str = "sliding",
    theta: float | None = None,
    n_values: int = 2**25,
    replicates: int | None = None,
    rng: Seed = 0,
    progress: Progress | bool | None = None,
) -> FiniteBlocks:
    """θ_b, the value that blocks of b aim at, and the bias and MSE of `pmlei.pml` against b.

    With M the maximum of b values, θ_b = 1 / E[b (1 - F(M))], which tends to θ as b grows. It is
    found from long series. The bias and MSE are those of `pmlei.pml` with its default options,
    measured from θ on series of length `n`. So they include the effects of few blocks and of
    clipping at 1.

    Parameters
    ----------
    model : pmlei.models.Model or function
        A function is called as `model(n, rng)`. A law from `from_simulator` will also do.
    n : int, optional
        The length of your series. Without it only θ_b is found.
    block_sizes : sequence of int, optional
        By default the powers of two from 4 to n/8, and to 16,384 at most.
    tail : {"upper", "lower", "absolute"}
    blocks : {"sliding", "disjoint"}
        For the bias and MSE. θ_b is the same for both.
    theta : float, optional
        The limit, if you know it. Otherwise it comes from the model's law or, where that is not
        known and `n` is given, from `from_simulator`.
    n_values : int
        How many values to simulate for θ_b. They are raised to 2,048 of the longest blocks.
    replicates : int, optional
        The number of series of length `n`. By default 1,000, and down to 100 for long ones.
    rng : int, Generator or None
        The seed. The default gives the same result each time.
    progress : function or bool, optional
        Called as `progress(series_done, series_needed)`. True shows a bar.

    Returns
    -------
    FiniteBlocks

    Warns
    -----
    PrecisionWarning
        If θ is not known and simulation does not settle. There is then no bias, MSE or best size.

    Examples
    --------
    >>> import pmlei, theory
    >>> found = theory.finite_blocks(pmlei.models.ARMAX(0.5), block_sizes=[5, 15], n_values=2**20)
    >>> found.theta, found.theta_b.round(2).tolist()
    (0.5, [0.8, 0.6])
    """
    simulator = _simulator(model, check_choice("tail", tail, TAILS))
    check_choice("blocks", blocks, KINDS)
    n = None if n is None else check_whole("n", n, minimum=4 * _FEWEST_BLOCKS)
    sizes = _sizes(block_sizes, n)
    length = max(check_whole("n_values", n_values, 1) // _LONG_SERIES, _LEAST_BLOCKS * sizes[-1])
    if replicates is None:
        replicates = int(np.clip(n_values // (n or 1), _FEWEST_REPLICATES, _MOST_REPLICATES))
    count = check_whole("replicates", replicates, minimum=30) if n else 0
    if theta is not None and not 0 <= check_number("theta", theta) <= 1:
        raise ArgumentError.of("theta", f"must lie in [0, 1], got {theta}")
    generator = check_rng(rng)
    notes: list[Note] = []
    with reporting("Series", progress) as report:
        if theta is None and (n or type(model) in LAWS):
            theta, notes = _limit(model, tail, generator, report)
        total = _LONG_SERIES + count
        aims = simulator.measure(
            partial(thetas, sizes=sizes), length, _LONG_SERIES, generator, part_of(report, 0, total)
        )
        columns = _mean_and_error("theta_b", aims)
        if n:
            estimates = simulator.measure(
                lambda series: [fit(series, b, blocks).theta for b in sizes],
                n,
                count,
                generator,
                part_of(report, _LONG_SERIES, total),
            )
            columns |= _errors_of(estimates, theta)
    notes += simulator.ties(tolerated=0.01)
    if n and theta is not None:
        notes += _about_the_best(sizes, columns, theta)
    warn_of(notes)
    return FiniteBlocks(
        model=simulator.name + TAILS[tail],
        theta=None if theta is None else float(theta),
        n=n,
        blocks=blocks,
        replicates=count,
        block_sizes=sizes,
        notes=tuple(notes),
        _columns=columns,
    )


def _simulator(model: Any, tail: str) -> Simulator:
    if not isinstance(model, Law):
        return Simulator.of(model, tail)
    if model._design is None:
        raise ArgumentError.of(
            "model", f"must be a model or a simulator: the law {model} holds only the limit"
        )
    design = model._of_tail(tail)._design
    assert design
    return design.simulator


def _sizes(given: Sequence[int] | None, n: int | None) -> tuple[int, ...]:
    if given is None:
        longest = _LONGEST_DEFAULT if n is None else min(n // _FEWEST_BLOCKS, _LONGEST_DEFAULT)
        return tuple(2**power for power in range(2, longest.bit_length()))
    sizes = sorted({check_whole("block_sizes", b, 2) for b in check_sequence("block_sizes", given)})
    if n and 4 * sizes[-1] > n:
        raise ArgumentError.of(
            "block_sizes", f"must leave 4 blocks in {spell('n', n)}, got {sizes[-1]}"
        )
    return tuple(sizes)


def _limit(
    model: Any, tail: Tail, rng: np.random.Generator, progress: Progress
) -> tuple[float | None, list[Note]]:
    law = model if type(model) in LAWS or isinstance(model, Law) else from_simulator(model)
    with notes_only():
        found = asymptotic_variance(law, tail=tail, standard_error=1e-3, rng=rng, progress=progress)
    if not getattr(found, "settled", True):
        text = (
            "θ does not settle in simulation, so the bias and MSE are not known. Give "
            f"{spell('theta')} if you know it."
        )
        return None, [Note(text, PrecisionWarning)]
    if found.standard_errors is None:
        return float(found.theta), []
    text = f"θ comes from simulation, and is within {found.errors['theta']:.2g}."
    return float(found.theta), [Note(text)]


def _about_the_best(sizes: Sequence[int], columns: dict[str, Floats], theta: float) -> list[Note]:
    best, gaps = int(columns["mse"].argmin()), columns["theta_b"] - theta
    notes = []
    # Short blocks aim too high, so a gap below 0 further on means that θ_b has crossed θ.
    shortfalls = -(gaps + 4 * columns["theta_b_se"])
    worst = best + int(shortfalls[best:].argmax())
    if gaps[max(best - 1, 0)] > 0 and shortfalls[worst] > _NOTABLE_GAP * theta:
        text = (
            f"Blocks of {sizes[best]:,} do best only because θ_b crosses θ near there, on its way "
            f"to {theta + gaps[worst]:.2f} at {sizes[worst]:,}. Two biases cancel, which need not "
            "happen for other parameters or for real data."
        )
        notes.append(Note(text))
    if len(sizes) > 1 and best in (0, len(sizes) - 1):
        notes.append(
            Note("The least MSE is at an end of the block sizes, so one beyond may be better.")
        )
    return notes


def _mean_and_error(name: str, draws: Floats) -> dict[str, Floats]:
    return {name: draws.mean(axis=0), f"{name}_se": draws.std(axis=0, ddof=1) / len(draws) ** 0.5}


def _errors_of(estimates: Floats, theta: float | None) -> dict[str, Floats]:
    columns = {"mean": estimates.mean(axis=0), "variance": estimates.var(axis=0)}
    if theta is not None:
        columns |= _mean_and_error("bias", estimates - theta)
        columns |= _mean_and_error("mse", (estimates - theta) ** 2)
    return columns
