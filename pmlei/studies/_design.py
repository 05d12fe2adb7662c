"""A checked study, cut into batches that any process can compute."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from pmlei.studies._estimator import Call
from pmlei.studies._scenario import Scenario


class Outline(NamedTuple):
    """A study without its code: all that its result needs, and that a checkpoint can give back."""

    models: list[tuple[str, float]]
    """Names and true values of θ."""
    calls: list[tuple[str, float | None]]
    """Names of estimators and tuning values."""
    n: int
    replicates: int
    seed: int
    level: float

    def __str__(self) -> str:
        estimators = len({name for name, _ in self.calls})
        return (
            f"{_count(len(self.models), 'model')} × {_count(estimators, 'estimator')}, "
            f"n = {self.n:,}, {self.replicates:,} replicates, seed {self.seed}"
        )


@dataclass(frozen=True)
class Design:
    scenarios: tuple[Scenario, ...]
    calls: tuple[Call, ...]
    n: int
    replicates: int
    seed: int
    level: float

    @property
    def batch_size(self) -> int:
        """It fixes the order of additions, so it must never depend on the engine or workers."""
        return max(1, min(100, 2**20 // self.n, self.replicates // 16))

    @property
    def series_together(self) -> int:
        """How many series one call fits in a row, which keeps its code in the processor's caches.

        A user's estimator may rely on being called straight after the model.
        """
        all_declared = all(call.method for call in self.calls)
        return max(1, min(16, 2**17 // self.n)) if all_declared else 1

    @property
    def n_batches(self) -> int:
        return -(-self.replicates // self.batch_size) * len(self.scenarios)

    def batch(self, number: int) -> tuple[int, range]:
        """The model and replicates of a batch. Models take turns, so progress is even."""
        turn, model = divmod(number, len(self.scenarios))
        start = turn * self.batch_size
        return model, range(start, min(start + self.batch_size, self.replicates))

    def series_before(self, number: int) -> int:
        """How many series the batches before this one hold."""
        turn, ahead = divmod(number, len(self.scenarios))
        done, next_ = (min(t * self.batch_size, self.replicates) for t in (turn, turn + 1))
        return ahead * next_ + (len(self.scenarios) - ahead) * done

    @cached_property
    def call_order(self) -> list[int]:
        """Tuning value by tuning value, since a series remembers only its latest ranks."""
        return sorted(range(len(self.calls)), key=lambda call: self.calls[call].tuning or 0)

    @property
    def outline(self) -> Outline:
        models = [(scenario.name, scenario.theta) for scenario in self.scenarios]
        calls = [(call.name, call.tuning) for call in self.calls]
        return Outline(models, calls, self.n, self.replicates, self.seed, self.level)


def _count(number: int, noun: str) -> str:
    return f"{number} {noun}" + "s" * (number != 1)
