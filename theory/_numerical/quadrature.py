"""Theorem 3.2 by quadrature."""

from collections.abc import Callable
from typing import Any

from mpmath import mp

from theory._numerical.bounded import Bounded, bounded_quantities
from theory._numerical.moments import Moments, Point
from theory._numerical.panels import Panel, fit_panels

# At 10 digits. Both keep the worst case to seconds, and grow with the digits asked for.
_MOST_POINTS, _MOST_TERMS = 5000, 4_000_000


def fit_moment(moments: Moments, pick: Callable[[Point], Any], digits: int) -> list[Panel]:
    """Polynomial pieces for a combination of the moments on the scale of E[ζ₁ζ₂]."""

    def function(sigma: Any) -> tuple[Any, Any]:
        point = moments.at(sigma)
        return pick(point), point.noise

    effort = max(1, digits / 10) ** 2
    budget = int(effort * min(_MOST_POINTS, _MOST_TERMS / moments.cost))
    return fit_panels(function, moments.mean**2 * mp.mpf(10) ** -(digits + 2), budget)


def integration_error(moments: Moments, panels: list[Panel]) -> Any:
    """The error of σ² from its integrand, and from the two places where 1/θ enters."""
    return 4 * mp.fsum(panel.error for panel in panels) + 4 * moments.mean * moments.mean_error


def by_quadrature(moments: Moments, digits: int) -> dict[str, Bounded]:
    # The kinks of the two moments bend opposite ways, and often cancel in the sum.
    panels = fit_moment(moments, lambda point: point.product + moments.mean * point.lone, digits)
    integral, rest = map(mp.fsum, zip(*map(_weighted_integral, panels), strict=True))
    sigma2 = Bounded(4 * integral - moments.mean**2, integration_error(moments, panels) + 4 * rest)
    return bounded_quantities(Bounded(moments.mean, moments.mean_error), sigma2)


def _weighted_integral(panel: Panel) -> tuple[Any, Any]:
    # mpmath aims at an absolute error, so it needs an integrand of size 1.
    scale = max(panel.values)
    value, error = mp.quad(
        lambda sigma: panel(sigma) / scale / (1 + sigma) ** 3,
        [panel.low, panel.high],
        method="gauss-legendre",
        error=True,
    )
    return scale * value, scale * error
