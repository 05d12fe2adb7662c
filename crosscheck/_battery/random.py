"""Random series with random arguments, to find what the fixed battery has not thought of."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from crosscheck._references import gaps
from crosscheck._references.base import Case
from crosscheck._references.blocks import BIASES, CHOOSE_B, CONFINT_SPM, SPM
from crosscheck._references.clusters import CLUSTERS, EXI
from crosscheck._references.levels import fpot_case
from crosscheck._series import TunedSeries, closed_up, threshold_at
from pmlei import models

T = TypeVar("T")

_SHORTEST, _LONGEST = 12, 1000
_SHORTEST_FOR_TAIL = 50
# exdex's time grows with the cube of the number of blocks.
_MOST_BLOCKS = 150


class _Draws:
    def __init__(self, seed: int, number: int) -> None:
        self.rng = np.random.default_rng([seed, number])

    def pick(self, choices: Sequence[T]) -> T:
        return choices[int(self.rng.integers(len(choices)))]

    def chance(self, probability: float = 0.5) -> bool:
        return bool(self.rng.random() < probability)

    def size(self, low: int, high: int) -> int:
        """A whole number, uniform in its logarithm."""
        return int(np.exp(self.rng.uniform(np.log(low), np.log(high + 1))))

    def block_size(self, n: int) -> int:
        return self.size(max(2, n // _MOST_BLOCKS), n // 2)

    def interval(self) -> dict[str, Any]:
        return {
            "level": self.pick([0.5, 0.9, 0.95, 0.99]),
            "interval_type": self.pick(["norm", "lik"]),
            "conf_scale": self.pick(["theta", "log"]),
        }


def random_cases(count: int, seed: int) -> list[Case]:
    """Every reference on `count` series. Series i depends on `seed` and i alone."""
    cases = []
    for number in range(1, count + 1):
        draws = _Draws(seed, number)
        series = _series(f"random-{seed}-{number}", draws)
        cases += _block_cases(closed_up(series), draws)
        cases += _gap_cases(series, draws)
        cases += _cluster_cases(replace(series, groups=None), draws)
        cases += _level_cases(replace(series, groups=None), draws)
    return cases


def _series(name: str, draws: _Draws) -> TunedSeries:
    rng, strength = draws.rng, draws.rng.uniform(0.02, 0.98)
    model = draws.pick(
        [
            models.IID(),
            models.ARMAX(strength),
            models.MovingMaxima(rng.uniform(0.1, 1, 3).tolist()),
            models.ARCH(strength),
            models.SquaredARCH(strength),
            models.ClaytonMarkov(2 * strength),
            models.AR1(2 * strength - 1),
        ]
    )
    n = draws.size(_SHORTEST, _LONGEST)
    values = model.simulate(n, rng=rng)
    if draws.chance(0.3):
        values = np.ceil((values.argsort().argsort() + 1) / draws.size(2, n // 4))
    if draws.chance(0.05):
        values[rng.choice(n, 3, replace=False)] = rng.choice([np.inf, -np.inf], 3)
    if draws.chance(0.25):
        values[rng.choice(n, draws.size(1, n // 5), replace=False)] = np.nan
    groups = np.sort(rng.integers(draws.size(2, 4), size=n)) if draws.chance(0.25) else None
    return TunedSeries(
        name=name,
        values=values,
        groups=groups,
        block_size=draws.block_size(int((~np.isnan(values)).sum())),
        # Between two values, or equal to one.
        threshold=threshold_at(values, rng.uniform(0.5, 0.98), draws.pick(["linear", "lower"])),
    )


def _block_cases(series: TunedSeries, draws: _Draws) -> list[Case]:
    def fit() -> dict[str, Any]:
        bias = draws.pick(list(BIASES))
        return {"bias_adjust": bias, "constrain": draws.chance(), "varN": draws.chance()}

    sizes = sorted({series.block_size, draws.block_size(series.values.size)})
    ends, maxima = ["first", "last"], draws.pick(["sliding", "disjoint"])
    return [
        SPM.on(series, **fit(), which_dj=draws.pick(ends)),
        CONFINT_SPM.on(
            series, **fit(), which_dj=draws.pick(ends), maxima=maxima, **draws.interval()
        ),
        CHOOSE_B.on(series, b=sizes, **fit(), **draws.interval()),
    ]


def _gap_cases(series: TunedSeries, draws: _Draws) -> list[Case]:
    cases = [gaps.IWLS.on(closed_up(series), maxit=draws.pick([2, 3, 5, 100, 100]))]
    thresholds = [threshold_at(series.values, 0.45), series.threshold]
    families = {
        "k": (gaps.KGAPS, gaps.CONFINT_KGAPS, gaps.KGAPS_IMT),
        "D": (gaps.DGAPS, gaps.CONFINT_DGAPS, gaps.DGAPS_IMT),
    }
    for name, (fit, confint, test) in families.items():
        limit = draws.pick([0, 1, 1, 1.5, 2, 3, 5])
        options = {name: limit, "inc_cens": draws.chance()}
        kind = {"constrain": draws.chance(), "se_type": draws.pick(["observed", "expected"])}
        cases += [
            fit.on(series, **options),
            confint.on(series, **options, **kind, **draws.interval()),
            test.on(series, u=thresholds, **options | {name: [limit, limit + 1]}),
        ]
    return cases


def _cluster_cases(series: TunedSeries, draws: _Draws) -> list[Case]:
    options: dict[str, Any] = {}
    if draws.chance(0.3):
        options["u"] = [series.threshold, threshold_at(series.values, 0.45)]
    runs: dict[str, Any] = {"r": draws.size(1, 8)}
    if draws.chance():
        runs |= {"ulow": threshold_at(series.values, 0.3, "lower"), "rlow": draws.size(1, 3)}
    return [
        EXI.on(series, r=0, **options),
        EXI.on(series, **options, **runs),
        CLUSTERS.on(series, **options, **runs),
    ]


def _level_cases(series: TunedSeries, draws: _Draws) -> list[Case]:
    if series.has_infinities or series.values.size < _SHORTEST_FOR_TAIL:
        return []
    # Powers of 2 change the units without moving any value across the threshold.
    factor = 2.0 ** draws.pick([-30, -7, 0, 0, 20])
    threshold = draws.pick([series.threshold, threshold_at(series.values, 0.6)])
    series = replace(series, values=series.values * factor, threshold=threshold * factor)
    options = {"cmax": draws.chance(0.7), "r": draws.size(1, 4)}
    return [
        fpot_case(series, **options),
        fpot_case(series, **options, mper=draws.pick([2, 10, 100, 1000])),
    ]
