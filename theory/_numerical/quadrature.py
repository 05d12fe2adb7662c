"""The variances by quadrature of the moments."""

from collections.abc import Callable
from typing import Any

from mpmath import mp

from theory._estimators import PML, Estimator, numeric
from theory._numerical.bounded import Bounded, bounded, quantities
from theory._numerical.moments import Moments, Point
from theory._numerical.panels import Panel, fit_panels

# At 10 digits. Both keep the worst case to seconds, and grow with the digits asked for.
_MOST_POINTS, _MOST_TERMS = 5000, 4_000_000
# A fit is exact at σ = 0, so its misfit counts over only so many powers of e in σ.
_DEPTH_AT_ZERO = 8


def fit_moment(
    moments: Moments, pick: Callable[[Point], Any], digits: int, estimator: Estimator = PML
) -> list[Panel]:
    """Polynomial pieces for a combination of the moments on the scale of E[ζ₁ζ₂]."""
    a, weight = float(estimator.power), numeric(estimator, "weight")
    scale = weight(mp.one) * 2 ** (1 + 2 * a)

    def function(sigma: Any) -> tuple[Any, Any]:
        point = moments.at(sigma)
        return pick(point), point.noise

    def mass(low: Any, high: Any) -> Any:
        """A bound on the integral of the weight."""
        low = low or high * mp.exp(-_DEPTH_AT_ZERO)
        return (
            scale * ((high**a - low**a) / a if a else mp.log(high / low)) / (1 + low) ** (1 + 2 * a)
        )

    effort = max(1, digits / 10) ** 2
    budget = int(effort * min(_MOST_POINTS, _MOST_TERMS / moments.cost))
    return fit_panels(function, mass, 4 * moments.mean**2 * mp.mpf(10) ** -(digits + 2), budget)


def integration_error(moments: Moments, panels: list[Panel]) -> Any:
    """The error of an integral from its integrand, and from the places where 1/θ enters."""
    from_mean = 2 * moments.mean * moments.mean_error
    return mp.fsum(panel.error + panel.mass * from_mean for panel in panels)


def by_quadrature(moments: Moments, digits: int, estimator: Estimator) -> dict[str, Bounded]:
    mean, weight = moments.mean, numeric(estimator, "weight")
    # The kinks of the two moments bend opposite ways, and often cancel in the sum.
    panels = fit_moment(moments, lambda point: point.product + mean * point.lone, digits, estimator)

    def integral(panel: Panel) -> tuple[Any, Any]:
        """That of θ D(σ), which has size 1, since mpmath aims at an absolute error."""
        near_pole = estimator.power != 1 and 4 * panel.low < panel.high
        found: tuple[Any, Any] = mp.quad(
            lambda sigma: (panel(sigma) / mean**2 - 1) * weight(sigma),
            [panel.low, panel.high],
            method="tanh-sinh" if near_pole else "gauss-legendre",
            error=True,
        )
        return found

    def results(mean: Any, over_theta: Any) -> dict[str, Any]:
        relative = numeric(estimator, "relative_variances")(1 / mean, over_theta / mean)
        return quantities(1 / mean, *relative)

    value, rest = (mean**2 * mp.fsum(part) for part in zip(*map(integral, panels), strict=True))
    error = integration_error(moments, panels) + rest
    return bounded(results, Bounded(mean, moments.mean_error), Bounded(value, error))
