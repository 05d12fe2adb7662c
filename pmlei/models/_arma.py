"""Linear and max-linear processes, whose clusters have the shape of their impulse response."""

from abc import abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pmlei._kernels.recursions import max_filter
from pmlei.base import ArgumentError, Floats, InputError, spell
from pmlei.models._base import Model
from pmlei.models._linear import tail_index_of_noise
from pmlei.models._max_stable import frechet
from pmlei.models._parameters import parameter

_NEGLIGIBLE = 1e-17
_LONGEST_RESPONSE = 2**23
# A repeated root on the unit circle is found only to about this.
_ROOT_ERROR = 1e-7
_AR, _MA = "the weights of the last values", "the weights of the last shocks"


class _Filter(Model):
    ar: Sequence[float]
    ma: Sequence[float]

    @abstractmethod
    def _filter(self, shocks: Floats) -> Floats:
        """The series that starts from rest."""

    def _response(self, power: float) -> Floats:
        """ψ₀, ψ₁, ..., until what is left of Σ |ψ|^power is below rounding error."""
        size = 8 * (len(self.ar) + len(self.ma) + 8)
        while size <= _LONGEST_RESPONSE:
            response = self._filter(np.eye(1, size)[0])
            sizes = np.abs(response) / np.abs(response).max()
            # Rounding can hold a decaying value at the smallest floats for ever.
            rests = np.cumsum(np.where(sizes > 1e-300, sizes, 0)[::-1] ** power)
            if (needed := np.count_nonzero(rests > _NEGLIGIBLE)) <= size // 2:
                return response[:needed]
            size *= 2
        raise InputError(f"{self} is too close to a unit root: its memory is millions of steps")


@dataclass(frozen=True)
class ARMA(_Filter):
    """Xₜ = Σ arᵢ Xₜ₋ᵢ + Zₜ + Σ maⱼ Zₜ₋ⱼ, with Student noise.

    With ψ the impulse response and κ the tail index, θ = (max ψ₊^κ + max ψ₋^κ) / Σ |ψ|^κ.

    Parameters
    ----------
    ar, ma : sequence of float
        The coefficients from lag 1 on, with any signs. The roots of 1 - Σ arᵢ zⁱ must lie outside
        the unit circle.
    tail_index : float
        κ, the degrees of freedom of the noise. The default is Cauchy noise.
    """

    ar: Sequence[float] = parameter(_AR, default=(), sequence=True)
    ma: Sequence[float] = parameter(_MA, default=(), sequence=True)
    tail_index: float = tail_index_of_noise()

    def __post_init__(self) -> None:
        super().__post_init__()
        largest = np.abs(np.roots([1, *np.negative(self.ar)])).max(initial=0)
        if largest > 1 - _ROOT_ERROR:
            raise ArgumentError(
                f"ARMA has no stationary solution in past shocks for {spell('ar')} "
                f"{list(self.ar)}: 1 - Σ arᵢ zⁱ has a root of size {1 / largest:.4g}, and all must "
                "lie outside the unit circle",
                argument="ar",
            )

    @property
    def theta(self) -> float:
        response = self.impulse_response()
        sizes = (np.abs(response) / np.abs(response).max()) ** self.tail_index
        peaks = sizes[response > 0].max(initial=0) + sizes[response < 0].max(initial=0)
        return float(peaks / sizes.sum())

    def impulse_response(self) -> Floats:
        """ψ₀ = 1, ψ₁, ... in Xₜ = Σ ψⱼ Zₜ₋ⱼ, for as long as they matter to the extremes."""
        return self._response(self.tail_index)

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        past = self._response(min(self.tail_index, 1)).size
        return self._filter(rng.standard_t(self.tail_index, past + n))[past:]

    def _filter(self, shocks: Floats) -> Floats:
        from scipy.signal import lfilter

        x: Floats = lfilter([1.0, *self.ma], [1.0, *np.negative(self.ar)], shocks)
        return x


@dataclass(frozen=True)
class MaxARMA(_Filter):
    """Xₜ = max(arᵢ Xₜ₋ᵢ, Zₜ, maⱼ Zₜ₋ⱼ) over all i and j, with standard Fréchet Z.

    With ψ the impulse response, X is Fréchet with the scale Σ ψ, and θ = max ψ / Σ ψ.

    Parameters
    ----------
    ar, ma : sequence of float
        The coefficients from lag 1 on. None is negative, and those of `ar` are below 1.
    """

    ar: Sequence[float] = parameter(_AR, default=(), at_least=0, below=1, sequence=True)
    ma: Sequence[float] = parameter(_MA, default=(), at_least=0, sequence=True)

    @property
    def theta(self) -> float:
        response = self.impulse_response()
        return float(response.max() / response.sum())

    def impulse_response(self) -> Floats:
        """ψ₀ = 1, ψ₁, ... in Xₜ = max ψⱼ Zₜ₋ⱼ, for as long as they matter."""
        return self._response(1)

    def draw(self, n: int, rng: np.random.Generator) -> Floats:
        past = self.impulse_response().size
        return self._filter(frechet(past + n, rng))[past:]

    def _filter(self, shocks: Floats) -> Floats:
        return max_filter(np.array(self.ar, float), np.array(self.ma, float), shocks)
