"""Random series with random arguments, to find what the fixed battery has not thought of."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, TypeVar

import numpy as np

from crosscheck._references import gaps
from crosscheck._references.base import Case
from crosscheck._references.blocks import BIASES, CHOOSE_B, CONFINT_SPM, SPM
from crosscheck._references.clusters import CLUSTERS, EXI
from crosscheck._sample import Sample, closed_up, threshold_at
from pmlei import models

T = TypeVar("T")

_SHORTEST, _LONGEST = 12, 1000
# exdex's time grows with the cube of the number of blocks.
_MOST_BLOCKS = 150


class _Dice:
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
        dice = _Dice(seed, number)
        sample = _sample(f"random-{seed}-{number}", dice)
        cases += _block_cases(closed_up(sample), dice)
        cases += _gap_cases(sample, dice)
        cases += _cluster_cases(replace(sample, groups=None), dice)
    return cases


def _sample(name: str, dice: _Dice) -> Sample:
    rng, strength = dice.rng, dice.rng.uniform(0.02, 0.98)
    model = dice.pick(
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
    n = dice.size(_SHORTEST, _LONGEST)
    values = model.simulate(n, rng=rng)
    if dice.chance(0.3):
        values = np.ceil((values.argsort().argsort() + 1) / dice.size(2, n // 4))
    if dice.chance(0.25):
        values[rng.choice(n, dice.size(1, n // 5), replace=False)] = np.nan
    groups = np.sort(rng.integers(dice.size(2, 4), size=n)) if dice.chance(0.25) else None
    return Sample(
        name=name,
        values=values,
        groups=groups,
        block_size=dice.block_size(int(np.isfinite(values).sum())),
        # Between two values, or equal to one.
        threshold=threshold_at(values, rng.uniform(0.5, 0.98), dice.pick(["linear", "lower"])),
    )


def _block_cases(sample: Sample, dice: _Dice) -> list[Case]:
    def fit() -> dict[str, Any]:
        bias = dice.pick(list(BIASES))
        return {"bias_adjust": bias, "constrain": dice.chance(), "varN": dice.chance()}

    sizes = sorted({sample.block_size, dice.block_size(sample.values.size)})
    ends, maxima = ["first", "last"], dice.pick(["sliding", "disjoint"])
    return [
        SPM.on(sample, **fit(), which_dj=dice.pick(ends)),
        CONFINT_SPM.on(sample, **fit(), which_dj=dice.pick(ends), maxima=maxima, **dice.interval()),
        CHOOSE_B.on(sample, b=sizes, **fit(), **dice.interval()),
    ]


def _gap_cases(sample: Sample, dice: _Dice) -> list[Case]:
    cases = [gaps.IWLS.on(closed_up(sample), maxit=dice.pick([2, 3, 5, 100, 100]))]
    thresholds = [threshold_at(sample.values, 0.45), sample.threshold]
    families = {
        "k": (gaps.KGAPS, gaps.CONFINT_KGAPS, gaps.KGAPS_IMT),
        "D": (gaps.DGAPS, gaps.CONFINT_DGAPS, gaps.DGAPS_IMT),
    }
    for name, (fit, confint, test) in families.items():
        limit = dice.pick([0, 1, 1, 1.5, 2, 3, 5])
        options = {name: limit, "inc_cens": dice.chance()}
        kind = {"constrain": dice.chance(), "se_type": dice.pick(["observed", "expected"])}
        cases += [
            fit.on(sample, **options),
            confint.on(sample, **options, **kind, **dice.interval()),
            test.on(sample, u=thresholds, **options | {name: [limit, limit + 1]}),
        ]
    return cases


def _cluster_cases(sample: Sample, dice: _Dice) -> list[Case]:
    options: dict[str, Any] = {}
    if dice.chance(0.3):
        options["u"] = [sample.threshold, threshold_at(sample.values, 0.45)]
    runs: dict[str, Any] = {"r": dice.size(1, 8)}
    if dice.chance():
        runs |= {"ulow": threshold_at(sample.values, 0.3, "lower"), "rlow": dice.size(1, 3)}
    return [
        EXI.on(sample, r=0, **options),
        EXI.on(sample, **options, **runs),
        CLUSTERS.on(sample, **options, **runs),
    ]
