"""Every known reason for which exdex 1.2.4 or evd 2.3 does not give the formula's number."""

from crosscheck._report.rows import Cause


def _failure(text: str) -> Cause:
    return Cause(text, "reference failed")


# Blocks
NEGATIVE_ESTIMATE = Cause("exdex turns a negative estimate into 0 even with constrain=FALSE")
NEGATIVE_LIMIT = Cause("exdex leaves a negative upper limit negative even with constrain=TRUE")
ZERO_VARIANCE = Cause(
    "the variance is exactly 0: exdex gives rounding noise, and pmlei no standard error"
)
UNSHIFTED = Cause(
    'under bias_adjust "N" and "none", exdex does not shift the likelihood interval of BB2018b '
    "by 1/b as it does the estimate"
)
LOG_OF_ONE = Cause(
    "exdex centres the log interval on the unconstrained estimate, but takes its width from the "
    "constrained one"
)
LEVEL_IGNORED = Cause("choose_b ignores `level`, and always gives 95% intervals")
COARSE_GRID = _failure("exdex's grid is too coarse to place this likelihood limit within 0.01")
OFF_GRID = _failure("exdex's search for a likelihood limit left the range in which θ is positive")
SATURATED = _failure("every block maximum ties with the largest value, and exdex divides by zero")
NO_BIAS_TERM = _failure(
    "with varN=FALSE, exdex gives no estimate where only Northrop's variance is negative"
)
LOG_OF_NOISE = _failure(
    "exdex's leave-out F̂ should be 0 at one maximum, and it takes the log of rounding noise"
)

# Gaps
NO_SHORT = Cause("no time is short: exdex takes θ as 1, though the likelihood peaks below it")
NO_TIMES = Cause(
    "no time between exceedances enters the likelihood: exdex takes θ as 0, and pmlei as 1"
)
NO_RUN = Cause("with a run parameter of 0, exdex takes the estimate of 1 as certain")
AT_ZERO = Cause("where the estimate is 0, exdex gives no D-gaps standard error")
NEEDS_OBSERVED = Cause(
    "exdex gives nothing that needs information where the observed is not positive"
)
TWO_ENDS = Cause(
    "se_expected counts two censored times for each stretch, and exdex two in all, as "
    'information="exdex" does'
)
OWN_RATES = Cause(
    "by default pmlei's test pools the exceedance rate, and exdex's gives each stretch its own, as "
    'rates="stretch" does'
)
LOG_OF_ZERO = Cause("where the estimate is 0, pmlei gives no log interval, and exdex a limit of 0")
NO_TEST = Cause("there is a single time: pmlei gives no test, and exdex a statistic")
UNSETTLED = Cause("exdex's iwls reports convergence where it has not settled")
TWO_PEAKS = _failure("the D-gaps likelihood has two peaks, and exdex's search may settle on either")
NO_TEST_OF_STRETCHES = _failure(
    "exdex gives no D-gaps test, mostly where one stretch alone has no positive information"
)
NO_ROOT = _failure("where the estimate is 0, exdex's search for the upper limit stops at 0")
NO_LINE = _failure("exdex's iwls fails where no line fits the gaps")

ERRORS = {
    "leading minor": "exdex's likelihood interval stops where any variant's variance is 0",
    "not finite at init": "exdex's likelihood interval stops where an estimate is infinite",
    "where TRUE/FALSE needed": "exdex's likelihood interval stops where it has no estimate",
}
"""The cause of an error in `confint` or `choose_b`, by some words of its message."""

# Return levels
FEW_CLUSTERS = Cause("pmlei fits no tail to fewer than 5 clusters")
NO_MAXIMUM = Cause(
    "the likelihood has no maximum: pmlei gives no fit, and evd the point where its search stopped"
)
ROUNDED_DOWN = Cause("evd counts one exceedance too few, by rounding a product down")
STRAYED = _failure("evd's search stopped short of the maximum, or went on to a shape below -1")
NEAR_THE_END = _failure(
    "the largest excess is within 1% of the fitted end point, too near for evd's finite differences"
)

FPOT_ERRORS = {
    "information matrix is singular": "evd stops where its numerical information is singular",
}
"""As `ERRORS`, for `fpot`."""
