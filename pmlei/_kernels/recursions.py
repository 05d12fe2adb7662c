"""The first-order recursions behind the models. Each overwrites its innovations."""

from pmlei._kernels.arrays import Floats
from pmlei._kernels.compile import kernel


@kernel
def linear_recursion(start: float, factors: Floats, shifts: Floats) -> Floats:
    """Xₜ = Aₜ Xₜ₋₁ + Bₜ."""
    for t in range(shifts.size):
        start = shifts[t] = factors[t] * start + shifts[t]
    return shifts


@kernel
def max_recursion(start: float, factor: float, shocks: Floats) -> Floats:
    """Xₜ = max(a Xₜ₋₁, Zₜ)."""
    for t in range(shocks.size):
        start = shocks[t] = max(factor * start, shocks[t])
    return shocks
