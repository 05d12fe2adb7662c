"""What each number of a gaps fit must be, and what exdex 1.2.4 is known to make of it instead."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from crosscheck._references import causes
from crosscheck._references.base import SIDES, Arguments, clipped, method_of
from crosscheck._report.rows import ROUNDING, Difference, Expected, Tolerance

OPTIMISER = Tolerance(1e-6, "exdex finds the D-gaps estimate with a numerical optimiser")
MAGNIFIED = Tolerance(1e-4, "the D-gaps test magnifies the error of exdex's optimiser")
_FLAT = Tolerance(1e-4, "so flat a likelihood magnifies the error of exdex's optimiser")
_ROOT = Tolerance(2**-13, "exdex finds likelihood limits by uniroot, to its default tolerance")


@dataclass(frozen=True)
class GapRules:
    """For one threshold and one K or D, the `run_parameter`."""

    known: Mapping[str, float]
    is_dgaps: bool
    run_parameter: float

    def estimate(self, name: str) -> Expected:
        """Of "theta" or "max_loglik"."""
        return self._expected(name, [])

    def standard_error(self, name: str) -> Expected:
        """Of "se", "se_exp" or "se_exp_each"."""
        found = self._errors_in_r(is_expected=name != "se")
        if name == "se_exp_each":
            found.append(Difference(causes.TWO_ENDS, self.known["se_exp"]))
        return self._expected(name, found, self._of_errors())

    def limit(self, side: int, arguments: Arguments) -> Expected:
        """The lower limit for `side` 0, and the upper for 1."""
        theta, method = self.known["theta"], method_of(arguments)
        if self.run_parameter == 0 and not self.is_dgaps:
            found = [Difference(causes.NO_RUN, 1.0)]
        elif method == "likelihood":
            found = [Difference(causes.NO_ROOT, 0.0)] * (theta == 0)
        elif method == "log" and theta == 0:
            found = [Difference(causes.LOG_OF_ZERO, 0.0)]
        else:
            # A standard error of 0 puts both limits at the estimate, and a missing one leaves none.
            errors = self._errors_in_r(arguments["se_type"] == "expected")
            found = [
                each._replace(in_r=clipped(theta, arguments)) if each.in_r == 0 else each
                for each in errors
            ]
        tolerance = _ROOT if method == "likelihood" else self._of_errors()
        return self._expected(SIDES[side], found, tolerance)

    def test(self, name: str, has_stretches: bool) -> Expected:
        """Of "imt" or "p", or of either with "_pooled"."""
        found = []
        if self.is_dgaps and math.isnan(self.known["se"]):
            found.append(Difference(causes.NEEDS_OBSERVED, math.nan))
        elif self.is_dgaps and has_stretches:
            found.append(Difference(causes.NO_TEST_OF_STRETCHES, math.nan))
        if self.known["n_times"] == 1:
            found.append(Difference(causes.NO_TEST, None))
        if name.endswith("_pooled"):
            found.append(Difference(causes.OWN_RATES, self.known[name.removesuffix("_pooled")]))
        return self._expected(name, found, MAGNIFIED if self.is_dgaps else None)

    def _of_errors(self) -> Tolerance | None:
        return _FLAT if self.is_dgaps and self.known["se"] > 1 else None

    def _errors_in_r(self, is_expected: bool) -> list[Difference]:
        found = []
        if self.run_parameter == 0 and is_expected == self.is_dgaps:
            found.append(Difference(causes.NO_RUN, 0.0))
        if self.is_dgaps and self.known["theta"] == 0:
            found.append(Difference(causes.AT_ZERO, math.nan))
        elif self.is_dgaps and math.isnan(self.known["se"]):
            found.append(Difference(causes.NEEDS_OBSERVED, math.nan))
        return found

    def _expected(
        self, name: str, found: list[Difference], tolerance: Tolerance | None = None
    ) -> Expected:
        # These upset every number that rests on the estimate.
        if self.known["n_times"] == 0:
            found = [Difference(causes.NO_TIMES, 0.0 if name == "theta" else None)]
        elif self.known["n_short"] == 0 and self.known["theta"] < 1:
            found = [Difference(causes.NO_SHORT, 1.0 if name == "theta" else None)]
        elif self.known["n_peaks"] > 1:
            found = [*found, Difference(causes.TWO_PEAKS, None)]
        usual = OPTIMISER if self.is_dgaps else ROUNDING
        return Expected(tolerance or usual, self.known[name], tuple(found))
