"""Dependence between the fitted excesses, as seen in sums over blocks of time."""

import math
from typing import Any, NamedTuple

import numpy as np

from pmlei._levels.pareto import Pareto
from pmlei.base import Floats, InputError, Ints, Sample

_FEWEST_YEARS, _PARTS_OF_A_SHORT_RECORD, _MOST_BLOCKS = 4.5, 10, 100
_FEWEST_SANDWICH_BLOCKS = 3


class Blocks(NamedTuple):
    labels: Ints
    """The block of each fitted excess."""
    sizes: Ints
    """The number of observed values in each block."""

    @classmethod
    def of_years(cls, series: Sample, positions: Ints, per_year: float) -> "Blocks":
        """Equal parts of the record, each of whole years if it has five or more.

        Seasons then do not pass for dependence. Groups that share a time share its block, so that
        a storm seen at several stations does count as dependence.
        """
        observed = np.flatnonzero(~np.isnan(series.values))
        order, stamps = np.arange(observed.size), series._layout.stamps
        if stamps is not None and series.bounds.size > 2:
            rows = series._caller_rows()
            dated = np.flatnonzero(rows >= 0)
            times = np.interp(observed, dated, stamps.instants[rows[dated]] / stamps.day)
            order = np.unique(times.round(7), return_inverse=True)[1]
        distinct = int(order.max()) + 1
        years = distinct / per_year
        count = round(years / math.ceil(years / _MOST_BLOCKS))
        count = count if years >= _FEWEST_YEARS else _PARTS_OF_A_SHORT_RECORD
        return cls._of(order * count // distinct, observed, positions)

    @classmethod
    def for_sandwich(cls, series: Sample, positions: Ints, sandwich: Any) -> "Blocks":
        """The groups, or blocks of a given length."""
        observed = np.flatnonzero(~np.isnan(series.values))
        if sandwich == "groups":
            labels = np.searchsorted(series.bounds, observed, side="right")
        else:
            labels = observed // int(series._steps("sandwich", sandwich, 1))
        blocks = cls._of(labels, observed, positions)
        if (count := np.unique(blocks.labels).size) < _FEWEST_SANDWICH_BLOCKS:
            raise InputError.of(
                "sandwich",
                f"needs at least {_FEWEST_SANDWICH_BLOCKS} blocks with an exceedance, but there "
                f"{'is' if count == 1 else 'are'} {count}",
            )
        return blocks

    @classmethod
    def _of(cls, labels: Ints, observed: Ints, positions: Ints) -> "Blocks":
        return cls(labels[np.searchsorted(observed, positions)], np.bincount(labels))

    def count_inflation(self) -> float:
        """The variance of the number of excesses, over that for independent values."""
        counts, n = np.bincount(self.labels, minlength=self.sizes.size), self.sizes.sum()
        share, used = self.labels.size / n, np.count_nonzero(self.sizes)
        spread = ((counts - share * self.sizes) ** 2).sum() * used / (used - 1)
        # Where every block has exactly its share, there is nothing to go by.
        return float(spread / (n * share * (1 - share))) if spread > 1e-9 else 1.0

    def score_variance(self, fit: Pareto) -> Floats:
        """That of the total score, from the blocks that hold an excess."""
        sums = np.array([np.bincount(self.labels, column) for column in fit.scores.T])
        used = np.unique(self.labels).size
        return np.asarray(sums @ sums.T * used / max(used - 1, 1))


def sandwich_covariance(fit: Pareto, blocks: Blocks) -> Floats:
    bread = np.linalg.inv(fit.information)
    return np.asarray(bread @ blocks.score_variance(fit) @ bread)


def design_effect(fit: Pareto, blocks: Blocks, cluster_effect: float) -> float:
    """How many of the fitted excesses are worth one independent excess.

    Each measure is too low when the record happens to lack a long or high cluster, which is just
    when the level is too low as well. So the largest is taken.
    """
    within = fit.scores.T @ fit.scores
    in_scores = np.trace(np.linalg.solve(within, blocks.score_variance(fit))) / 2
    return float(max(cluster_effect, blocks.count_inflation(), in_scores))
