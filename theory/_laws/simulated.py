"""The law of a series of which only a simulator is known."""

from dataclasses import replace
from typing import Any

from pmlei.base import check_whole
from theory._laws.law import Law, with_tails
from theory._simulation.ladder import RATIO
from theory._simulation.limit import Design
from theory._simulation.series import Simulator

_SHORTEST_BLOCK = 16


def from_simulator(
    simulate: Any, *, longest_block: int = 16_384, n_blocks: int = 128, replicates: int = 32
) -> Law:
    """The law of any stationary series that can be simulated.

    Nothing is simulated yet. `asymptotic_variance` fits long series at block sizes that rise by a
    factor of 4, and returns a `SimulatedVariance`, which says whether the values have settled.
    The defaults take 67 million values, and give a settled θ with a standard error below 1%.

    Parameters
    ----------
    simulate : function or pmlei.models.Model
        `simulate(n, rng)` returns n consecutive values, drawn with the numpy Generator `rng`.
    longest_block : int
        The last block size, at least 1,024. Dependence over a longer range is not seen.
    n_blocks : int
        The number of the longest blocks in each series.
    replicates : int
        The number of series.

    Examples
    --------
    >>> import numpy as np, theory
    >>> def pairs(n, rng):
    ...     shocks = rng.random(n + 1)
    ...     return np.maximum(shocks[1:], shocks[:-1])
    >>> law = theory.from_simulator(pairs, longest_block=1024)
    >>> found = theory.asymptotic_variance(law, progress=False)
    >>> found.settled, round(found.theta, 1)
    (True, 0.5)
    """
    simulator = Simulator.of(simulate, argument="simulate")
    sizes = [check_whole("longest_block", longest_block, _SHORTEST_BLOCK * RATIO**3)]
    while sizes[0] >= RATIO * _SHORTEST_BLOCK:
        sizes.insert(0, sizes[0] // RATIO)
    counts = check_whole("n_blocks", n_blocks, 32), check_whole("replicates", replicates, 16)

    def law(tail: str) -> Law:
        design = Design(replace(simulator, tail=tail), tuple(sizes), *counts)
        return Law(name=simulator.name, _design=design)

    return with_tails(law("upper"), lower=lambda: law("lower"), absolute=lambda: law("absolute"))
