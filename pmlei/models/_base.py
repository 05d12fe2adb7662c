"""What all models have in common."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np

from pmlei.base import Floats, Seed, check_rng, check_whole
from pmlei.models._parameters import Parameter

FORGOTTEN = 1e-30
"""A stationary start sums the past until its weight falls below this, far beneath rounding."""
LONGEST_MEMORY = 10**8


class Model(ABC):
    """A stationary time series that can be simulated.

    A model of your own implements `draw`, and `theta` if that is known. As a frozen dataclass with
    fields made by `parameter`, it has its parameters checked.
    """

    def __init_subclass__(cls, **options: Any) -> None:
        """A subclass may define `draw` or its other name `_draw`, and call either on its parent."""
        super().__init_subclass__(**options)
        own = vars(cls)
        if "draw" in own:
            cls._draw = own.get("_draw", own["draw"])  # type: ignore[method-assign]
        elif "_draw" in own or (cls.draw is Model.draw and cls._draw is not Model._draw):
            cls.draw = cls._draw  # type: ignore[method-assign]

    def __post_init__(self) -> None:
        for name, declared in _declared(type(self)).items():
            value = declared._checked(type(self).__name__, name, getattr(self, name))
            object.__setattr__(self, name, value)

    @classmethod
    def parameters(cls) -> dict[str, Parameter]:
        """The declared parameters, by name."""
        return _declared(cls)

    @property
    def theta(self) -> float | None:
        """The extremal index of the upper tail, or None where only `theory` can compute it."""
        return None

    def simulate(self, n: int, *, rng: Seed = None) -> Floats:
        """Draw `n` consecutive values. `rng` is a seed or a numpy Generator."""
        return self._draw(check_whole("n", n, minimum=1), check_rng(rng))

    @abstractmethod
    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        """`simulate`, once its arguments are checked. The series starts in its stationary law."""

    def _draw(self, n: int, rng: np.random.Generator) -> Floats:
        return self.draw(n, rng)


def _declared(kind: type) -> dict[str, Parameter]:
    fields = getattr(kind, "__dataclass_fields__", {})
    return {name: f.metadata[Parameter] for name, f in fields.items() if Parameter in f.metadata}
