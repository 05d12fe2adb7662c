"""The moments of a π₂ that is known only through calls.

Row i of π₂ holds the mass π(i) at every σ. So a row is searched first where the one before had its
mass, and only until all is found. What the rows and columns miss shows how precise π₂ really is.
"""

from collections import defaultdict
from collections.abc import Callable
from itertools import chain
from typing import Any

from mpmath import mp

from pmlei.base import InputError
from theory._errors import broken_identity
from theory._numerical.black_box import CHECKED_SIGMAS, FLOATS, TOLERANCE, arithmetic_for
from theory._numerical.moments import FLOAT_EPS, Moments, Point
from theory._numerical.sizes import FIRST_SIZES, find_sizes

_MOST_CALLS = 300_000
"""At one σ. The rows that are then left go into the error bound."""
_SAFETY = 4

Rows = list[dict[int, Any]]


class Pmf:
    def __init__(self, pi2: Callable[[int, int, Any], Any], digits: int) -> None:
        self.pi2 = pi2
        self.arithmetic = arithmetic_for(digits, lambda s: [pi2(2, j, s) for j in range(3)])
        number = self.arithmetic.number
        self.eps = FLOAT_EPS if self.arithmetic is FLOATS else mp.eps
        self.precision = max(number(mp.mpf(10) ** -(digits + 3)), self.eps)
        self.slack = 16 * self.eps
        one = self.arithmetic.sigma(1)
        self.sizes = find_sizes(lambda i: self._cell(i, i, one), self.arithmetic, self.precision)
        self.calls = 0

    def moments(self, sigmas: tuple[float, ...] = CHECKED_SIGMAS[:2]) -> Moments:
        """Check the identities at `sigmas`, and learn from that how precise the function is."""
        sizes = self.sizes
        # A little irrational part shows up a function that reads σ as a float.
        points = [self._point(s + mp.sqrt(2) * 1e-9, FIRST_SIZES) for s in sigmas]
        # An error of eps in a parameter makes one of about i eps in π(i).
        rounding = (min(self.slack, 16 * FLOAT_EPS) + _SAFETY * sizes.deficit) * sizes.square
        rounding += max(point.noise for point in points) / sizes.mean
        mean_error = mp.mpf(rounding + sizes.tail)
        return Moments(mp.mpf(sizes.mean), mean_error, self._point, self.calls // len(sigmas))

    def _cell(self, i: int, j: int, sigma: Any) -> Any:
        return self.arithmetic.call("pi2", self.pi2, i, j, sigma)

    def _point(self, sigma: Any, whole_rows: int = 0) -> Point:
        total, masses, mean = self.arithmetic.total, self.sizes.masses, self.sizes.mean
        sigma = self.arithmetic.number(sigma)
        rows = self._rows(self.arithmetic.sigma(sigma), whole_rows)
        cells = defaultdict(list)
        for row in rows:
            for j, mass in row.items():
                cells[j].append(mass)
        row_gaps = [total(row.values()) - masses[i] for i, row in enumerate(rows)]
        column_gaps = [total(cells[j]) - sigma * masses[j] for j in range(1, len(rows))]
        unread = masses[len(rows) :]
        self._check(sigma, rows, row_gaps, column_gaps, total(unread) + self.sizes.tail)
        product = total(i * j * mass for i, row in enumerate(rows) for j, mass in row.items())
        lone = total(i * row[0] for i, row in enumerate(rows) if 0 in row)
        missed = chain(enumerate(row_gaps + unread), enumerate(column_gaps, 1))
        noise = _SAFETY * total(abs(gap) * i * (i + mean) for i, gap in missed if gap)
        noise += (1 + mean) * self.sizes.tail + 4 * self.eps * (product + mean * lone)
        return Point(mp.mpf(product), mp.mpf(lone), mp.mpf(noise))

    def _rows(self, sigma: Any, whole_rows: int) -> Rows:
        masses, last_call = self.sizes.masses, self.calls + _MOST_CALLS
        rows: Rows = [{}]
        for i in range(1, len(masses)):
            likely = {j + step: None for j in rows[-1] for step in (1, 0)}
            spare = max(self.slack * masses[i], self.precision / (len(masses) * i * i))
            row, left = {}, masses[i]
            for j in chain(likely, (j for j in range(i, -1, -1) if j not in likely)):
                if abs(left) <= spare and i > whole_rows:
                    break
                self.calls += 1
                if mass := self._cell(i, j, sigma):
                    row[j], left = mass, left - mass
            if spare < abs(left) < 1e-10 * masses[i]:
                # This much is the function's rounding, which no search will find.
                self.slack = 4 * abs(left) / masses[i]
            rows.append(row)
            if self.calls > last_call:
                break
        return rows

    def _check(
        self, sigma: Any, rows: Rows, row_gaps: list[Any], column_gaps: list[Any], unread: Any
    ) -> None:
        def refuse(identity: str, found: str) -> InputError:
            return broken_identity(identity, f"{float(sigma):.6g}", found)

        total, masses, allowed = self.arithmetic.total, self.sizes.masses, TOLERANCE + unread
        least, i, j = min(
            (m, i, j) for i, row in enumerate(rows) for j, m in (row or {0: 0}).items()
        )
        if least < -TOLERANCE:
            raise refuse("π₂ is not negative", f"π₂({i}, {j}) = {float(least):g}")
        if abs(gap := total(row_gaps)) > allowed:
            raise refuse("π₂ sums to 1", f"it sums to {float(1 + gap):.7g}")
        if abs(gap := total(column_gaps)) > allowed:
            raise refuse("P(ζ₂ > 0) = σ", f"it is {float(sigma + gap):.7g}")
        i, gap = max(enumerate(row_gaps), key=lambda item: abs(item[1]))
        if abs(gap) > TOLERANCE:
            found = f"P(ζ₁ = {i}) is {float(masses[i] + gap):.7g}, but {float(masses[i]):.7g}"
            raise refuse("the law of ζ₁ does not depend on σ", f"{found} at σ = 1")
        j, gap = max(enumerate(column_gaps, 1), key=lambda item: abs(item[1]))
        if abs(gap) > allowed:
            found = f"P(ζ₂ = {j} | ζ₂ > 0) is {float(masses[j] + gap / sigma):.7g}"
            raise refuse(
                "ζ₂ given ζ₂ > 0 has the law of ζ₁",
                f"{found}, but P(ζ₁ = {j}) is {float(masses[j]):.7g}",
            )
