"""A function on [0, 1] as polynomial pieces, with a bound on the weighted misfit.

The moments of a cluster law are continuous, with kinks at unknown places. Between kinks they are
often straight. So a piece is cut exactly where two lines meet, gains degree where it is smooth,
and is halved otherwise.
"""

import heapq
from collections.abc import Callable
from functools import cache
from itertools import pairwise
from typing import Any

from mpmath import mp

# Crowded towards 0, as kinks are, and at no round number.
_FIRST_CUTS = (0, 0.0123, 0.0917, 0.3089, 0.6271, 1)
_FIRST_DEGREE, _LAST_DEGREE = 4, 64
# Bounds the Lebesgue constant of the nodes, by which interpolation can magnify noise.
_MAGNIFICATION = 4

Mass = Callable[[Any, Any], Any]
"""The integral of the weight w between two values of σ."""


class Panel:
    """The interpolant at Chebyshev nodes. Its misfit is that of the one at every other node."""

    def __init__(
        self, function: Callable[[Any], Any], mass_of: Mass, low: Any, high: Any, degree: int
    ) -> None:
        self.low, self.high, self.degree = low, high, degree
        self._mass_of, self.mass = mass_of, mass_of(low, high)
        inner = (low + (high - low) * node for node in _nodes(degree, mp.prec))
        self.nodes = [low, *inner, high]
        self.values, noises = zip(*map(function, self.nodes), strict=True)
        self.noise = max(noises)
        self.misfit = max(
            abs(value - _interpolate(self.nodes[::2], self.values[::2], node))
            for node, value in zip(self.nodes[1::2], self.values[1::2], strict=True)
        )
        self.error = self.mass * (2 * self.misfit + _MAGNIFICATION * self.noise)
        self.reducible = self.error if self.misfit > _MAGNIFICATION * self.noise else mp.zero
        self.converging = degree == _FIRST_DEGREE

    def __call__(self, sigma: Any) -> Any:
        return _interpolate(self.nodes, self.values, sigma)

    def __lt__(self, other: "Panel") -> bool:
        return bool(self.reducible > other.reducible)

    def refined(self, function: Callable[[Any], Any]) -> list["Panel"]:
        cut = self._kink(function) if self.degree == _FIRST_DEGREE else None
        if cut is None and self.converging and self.degree < _LAST_DEGREE:
            finer = Panel(function, self._mass_of, self.low, self.high, 2 * self.degree)
            finer.converging = 16 * finer.misfit < self.misfit
            return [finer]
        ends = (self.low, self.nodes[self.degree // 2] if cut is None else cut, self.high)
        return [
            Panel(function, self._mass_of, low, high, _FIRST_DEGREE) for low, high in pairwise(ends)
        ]

    def _kink(self, function: Callable[[Any], Any]) -> Any:
        """Where to cut if three neighbouring nodes lie on a line, or else None."""
        x, y = self.nodes, self.values
        slopes = [(y[k + 1] - y[k]) / (x[k + 1] - x[k]) for k in range(4)]
        slack = max(self.misfit * 1e-6, 8 * self.noise) / (x[1] - x[0])
        left, middle, right = (abs(a - b) <= slack for a, b in pairwise(slopes))
        if middle:
            return x[3] if left else x[1]
        if not (left or right):
            return None
        if bend := slopes[0] - slopes[3]:
            meeting = x[1] + (y[3] - y[1] - slopes[3] * (x[3] - x[1])) / bend
            # Beside two close and opposite kinks, the lines also meet on the graph. A cut there
            # would hide both for good, so the graph must be seen to turn.
            step = 1000 * self.noise / abs(bend)
            if x[1] + step < meeting < x[3] - step and all(
                abs(function(at)[0] - y[k] - slope * (at - x[k])) < 100 * self.noise
                for at, k, slope in ((meeting - step, 1, slopes[0]), (meeting + step, 3, slopes[3]))
            ):
                return meeting
        return x[2]


def fit_panels(
    function: Callable[[Any], Any], mass_of: Mass, tolerance: Any, budget: int
) -> list[Panel]:
    """Refine until ∫ w(σ) |misfit| dσ ≤ `tolerance`, or `budget` points are spent.

    `function(σ)` gives a value and a bound on its noise.
    """
    remembered = cache(function)
    cuts = pairwise(map(mp.mpf, _FIRST_CUTS))
    panels = sorted(Panel(remembered, mass_of, low, high, _FIRST_DEGREE) for low, high in cuts)
    reducible = mp.fsum(panel.reducible for panel in panels)
    while reducible > tolerance and remembered.cache_info().misses < budget:
        worst = heapq.heappop(panels)
        reducible -= worst.reducible
        for panel in worst.refined(remembered):
            heapq.heappush(panels, panel)
            reducible += panel.reducible
    return panels


@cache
def _nodes(degree: int, _precision: int) -> list[Any]:
    return [(1 - mp.cospi(mp.mpf(k) / degree)) / 2 for k in range(1, degree)]


def _interpolate(nodes: Any, values: Any, at: Any) -> Any:
    """The barycentric formula for Chebyshev nodes."""
    if at in nodes:
        return values[nodes.index(at)]
    terms = [(-1) ** k / (at - node) for k, node in enumerate(nodes)]
    terms[0] /= 2
    terms[-1] /= 2
    return mp.fdot(terms, values) / mp.fsum(terms)
