"""Ferro and Segers's split of the times into clusters, and the bootstrap that rests on it."""

import math
from collections.abc import Callable
from functools import partial

import numpy as np

from pmlei._estimators.bootstrap import Bootstrap, no_bootstrap
from pmlei._estimators.thresholds.exceedances import FEW_EXCEEDANCES
from pmlei._estimators.thresholds.times import Times
from pmlei._kernels.times import intervals_theta
from pmlei.base import FewExceedancesWarning, Ints, Note
from pmlei.results._uncertainty import Uncertainty

_FEW_CLUSTERS = 5
_TOO_FEW_CLUSTERS = Note(
    f"The estimate implies fewer than {_FEW_CLUSTERS} clusters, too few to trust the bootstrap.",
    FewExceedancesWarning,
)


def implied_run_length(between: Ints, theta: float) -> int:
    """The run length at which the ⌊θN⌋ longest times, cuts first, part the N exceedances.

    Times tied with the next longest part nothing. At 0, every exceedance is a cluster.
    """
    whole = between[between > 0]
    parting = max(math.floor(theta * (between.size + 1)) - (between.size - whole.size), 0)
    joining = whole.size - parting
    return int(np.partition(whole, joining - 1)[joining - 1]) if joining > 0 else 0


class Cycles:
    """A cycle holds the times within a cluster and the time to the next cluster."""

    def __init__(self, between: Ints, statistic: Callable[[Ints], float]) -> None:
        run_length = implied_run_length(between, min(intervals_theta(between, 1.0), 1.0))
        # The longest time always ends a cycle, so that there are two to draw, even if one is empty.
        ends_cycle = (between == 0) | (between > min(run_length, between.max() - 1))
        cycle = np.cumsum(ends_cycle) - ends_cycle
        order = between.argsort(kind="stable")
        self.count = max(int(cycle[-1]) + 1, 2)
        self.ascending, self.cycle, self.statistic = between[order], cycle[order], statistic

    def theta(self, repeats: Ints) -> float:
        return self.statistic(np.repeat(self.ascending, repeats[self.cycle]))


def cluster_bootstrap(
    theta: float, times: Times, statistic: Callable[[Ints], float], resampling: tuple[int, int]
) -> tuple[Uncertainty, list[Note]]:
    """The bootstrap of `statistic`, a function of the sorted times, or why there is none."""
    if times.n_whole == 0:
        cause = "No two exceedances share a stretch of the series, so each is a cluster"
    elif times.n_whole == 1:
        cause = "There is only one time between exceedances"
    elif times.longest == 1:
        cause = "The exceedances form one unbroken run in each stretch of the series"
    else:
        bootstrap = Bootstrap(theta, partial(Cycles, times.between, statistic), *resampling)
        count = times.between.size + 1
        # Where the exceedances themselves are few, that has been said already.
        few = count >= FEW_EXCEEDANCES and theta * count < _FEW_CLUSTERS
        return bootstrap, [_TOO_FEW_CLUSTERS] if few else []
    text = f"{cause}. That says little about θ, and gives no standard error or interval."
    return no_bootstrap(theta), [Note(text, FewExceedancesWarning)]
