"""What the information matrix test says of the threshold and K that each estimator used."""

import math
from typing import Any

from pmlei._estimators.thresholds.imt import information_matrix_test
from pmlei.base import Note, PmleiWarning, Sample
from pmlei.results import Estimate

CHOSEN = "kgaps_chosen"
_SIZE_OF_THE_TEST = 0.05
_Verdict = tuple[dict[str, Any], tuple[Note, ...]]


def judge_tunings(
    series: Sample, fits: dict[str, Estimate], options: dict[str, Any]
) -> dict[str, _Verdict]:
    """For each fit that assumes a longest time within a cluster, the test's findings and notes."""
    advice = "; compare the blocks methods" + f" and {CHOSEN}" * (CHOSEN in fits)
    verdicts: dict[str, _Verdict] = {}
    for name, fit in fits.items():
        if (assumed := _assumption(fit)) is not None:
            findings, notes = _judge(series, fit, *assumed, options, advice)
            # The choice has its own account of the test.
            verdicts[name] = findings, () if name == CHOSEN else notes
    return verdicts


def _assumption(fit: Any) -> tuple[str, float] | None:
    """The K or D of the model behind a fit. The runs at length r are the K-gaps clusters at r."""
    if fit.method == "iwls":
        return "k", 1
    if fit.method == "runs":
        return "k", fit.run_length
    if hasattr(fit, "run_parameter"):
        return "d" if fit.method == "dgaps" else "k", fit.run_parameter
    return None


def _judge(
    series: Sample, fit: Any, letter: str, limit: float, options: dict[str, Any], advice: str
) -> _Verdict:
    if fit.threshold is None:
        return {}, (Note("The information matrix test does not apply to a varying threshold."),)
    if isinstance(limit, str) and series._layout.clock is None:
        return {}, (Note("The information matrix test needs evenly spaced dates."),)
    limit = series._steps(letter, limit)
    place = {"quantiles": [fit.quantile]} if fit.quantile else {"thresholds": [fit.threshold]}
    arguments: dict[str, Any] = place | {letter: limit} | options
    test = information_matrix_test(series, **arguments)
    p_value, pair = float(test.p_value[0, 0]), f"this threshold with {letter.upper()} = {limit:g}"
    if math.isnan(p_value):
        return {}, (Note(f"The times between exceedances are too few or alike to test {pair}."),)
    findings = {"p_value": p_value, "rejected": p_value < _SIZE_OF_THE_TEST}
    if not findings["rejected"]:
        return findings, ()
    size = "< 0.001" if p_value < 0.001 else f"= {p_value:.3f}"
    text = (
        f"The information matrix test rejects {pair} (p {size}). θ comes out too high if clusters "
        f"outlast {letter.upper()}, and too low if a mild threshold merges them{advice}."
    )
    return findings, (Note(text, PmleiWarning),)
