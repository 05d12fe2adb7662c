"""A model under study: how to simulate it, and its true θ."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass, is_dataclass
from typing import Any, Self

import numpy as np

from pmlei.base import InputError, Sample, check_number, seeded
from pmlei.base._labels import labels_of
from pmlei.base._numbers import as_floats
from pmlei.base._preparation import Preparation
from pmlei.models import Model
from pmlei.studies._estimator import name_of


@dataclass(frozen=True)
class Scenario:
    name: str
    model: Model | Callable[[int, np.random.Generator], Any]
    theta: float

    @classmethod
    def of(cls, name: str | None, given: Any) -> Self:
        """From a model that knows its θ, or from a pair (model, θ)."""
        model, theta = given if isinstance(given, tuple) and len(given) == 2 else (given, None)
        if isinstance(model, type) or not (isinstance(model, Model) or callable(model)):
            raise InputError(
                "a model must be one such as pmlei.models.ARMAX(0.5), or a function of (n, rng), "
                f"got {model!r}"
            )
        if not isinstance(model, Model):
            _drawing(model)
        if name is None:
            # Any other repr may hold an address, which would change the seeds from run to run.
            name = (
                repr(model) if isinstance(model, Model) and is_dataclass(model) else name_of(model)
            )
        theta = getattr(model, "theta", None) if theta is None else theta
        if theta is None:
            raise InputError(
                f"the true θ of {name} is not known: give the pair (model, theta), or theta in a "
                "study file; theory.asymptotic_variance computes it"
            )
        if not 0 <= check_number(f"the true θ of {name}", theta) <= 1:
            raise InputError(f"the true θ of {name} must lie in [0, 1], got {theta}")
        return cls(name, model, float(theta))

    @property
    def may_be_dated(self) -> bool:
        """A `Model` draws an array, but a function may return a Series with dates."""
        return not isinstance(self.model, Model)

    def simulate(self, n: int, seed: int, replicate: int) -> Sample:
        """The stream depends on the name, so other models can come and go without moving it."""
        key = int.from_bytes(hashlib.sha256(self.name.encode()).digest()[:8])
        rng = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(key, replicate)))
        model = self.model
        x = model.simulate(n, rng=rng) if isinstance(model, Model) else _drawing(model)(rng, n)
        # A copy, since the model may draw its next series into the same array.
        values = as_floats(x).copy()
        if values.size != n:
            raise InputError(f"it returned {values.size} values where n is {n}")
        # A model is stationary by assumption, so what looks like a trend is chance.
        preparation = Preparation(n, labels_of(x)[0])
        return Sample._of(preparation, preparation.prepare(values, None, diagnose=False))


def _drawing(function: Callable[..., Any]) -> Callable[..., Any]:
    return seeded("a model", function, "of (n, rng)", range(1, 2))[0]
