"""The law π of the cluster size."""

from typing import Any

import numpy as np

from pmlei.base import ArgumentError, Floats, Seed, check_number, check_rng, check_whole, warn_of
from pmlei.models import Model
from theory._chains.kernels import size_terms
from theory._chains.paths import Chain
from theory._laws.law import Law, Tail
from theory._laws.models import law_of


def cluster_sizes(
    law: Law | Model,
    max_size: int = 10,
    *,
    tail: Tail = "upper",
    standard_error: float = 1e-3,
    rng: Seed = 0,
) -> Any:
    """The true law π of the cluster size, which `pmlei.cluster_sizes` estimates.

    π(j) is the chance that a cluster has j values above a high threshold. Its mean is 1/θ.

    Parameters
    ----------
    law : pmlei.models.Model or Law
        With numbers for its parameters. Two moments or a simulator do not give π.
    max_size : int
        The last j.
    tail : {"upper", "lower", "absolute"}
    standard_error : float
        The one to reach, for a law that is known by its tail chain.
    rng : int, Generator or None
        The seed for that. The default gives the same result each time.

    Returns
    -------
    pandas.DataFrame
        Indexed by the size, with its `probability` and the `standard_error`, which is 0 where
        nothing was simulated.

    Examples
    --------
    >>> import pmlei, theory
    >>> theory.cluster_sizes(pmlei.models.ARMAX(0.5), 3)["probability"].tolist()
    [0.5, 0.25, 0.125]
    """
    import pandas as pd

    chosen, count = law_of(law, tail, numeric=True), check_whole("max_size", max_size, minimum=1)
    if not 1e-5 <= check_number("standard_error", standard_error) <= 0.1:
        raise ArgumentError.of(
            "standard_error", f"must lie between 1e-5 and 0.1, got {standard_error}"
        )
    generator = check_rng(rng)
    if chosen._sizes:
        found, errors = chosen._sizes(count) + 0.0, np.zeros(count)
    elif chosen._chain:
        found, errors = _from_paths(chosen._chain, count, standard_error, generator)
    else:
        advice = ": use pmlei.cluster_sizes on one of its long series" if chosen._design else ""
        raise ArgumentError(f"π cannot be computed from {chosen}{advice}", argument="law")
    warn_of(chosen._notes)
    sizes = pd.RangeIndex(1, count + 1, name="size")
    return pd.DataFrame({"probability": found, "standard_error": errors}, sizes)


def _from_paths(
    chain: Chain, count: int, standard_error: float, rng: np.random.Generator
) -> tuple[Floats, Floats]:
    """Each is a ratio of two means, θ π(j) over θ."""
    n, sums = 0, np.zeros((3, count + 1))
    for paths in chain(rng, standard_error / 50):
        n += paths.starts.size - 1
        sums += size_terms(paths.values, paths.starts, count)
        totals, squares, with_theta = sums
        if totals[0] == 0:
            raise ArgumentError("every path of the tail chain reaches 1, which means θ = 0")
        shares = totals / totals[0]
        residuals = squares - 2 * shares * with_theta + shares**2 * squares[0]
        errors = np.sqrt(np.maximum(residuals, 0)) / totals[0]
        if errors.max() <= standard_error and n * standard_error >= 10:
            break
    return shares[1:], errors[1:]
