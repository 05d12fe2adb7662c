"""What all models have in common."""

from abc import ABC, abstractmethod
from collections.abc import Callable

import numpy as np

from pmlei.base import Floats, InputError, Seed, check_number, check_rng, check_whole


class Model(ABC):
    """A stationary time series that can be simulated."""

    @property
    def theta(self) -> float | None:
        """The extremal index, or None where it has no closed form and `theory` computes it."""
        return None

    def simulate(self, n: int, *, rng: Seed = None) -> Floats:
        """Draw `n` consecutive values. `rng` is a seed or a numpy Generator."""
        return self._draw(check_whole("n", n, minimum=1), check_rng(rng))

    @abstractmethod
    def _draw(self, n: int, rng: np.random.Generator) -> Floats: ...

    def _check(self, name: str, allowed: str, holds: Callable[[float], bool]) -> None:
        """Check a parameter and store it as a float."""
        value = check_number(name, getattr(self, name))
        if not holds(value):
            raise InputError(f"{type(self).__name__} needs {allowed}, got {name} = {value:g}")
        object.__setattr__(self, name, value)
