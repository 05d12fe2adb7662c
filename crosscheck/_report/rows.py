"""Judge our numbers against a reference's."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from crosscheck._series import TunedSeries
from pmlei.base import notes_only

Verdict = Literal[
    "match",
    "known difference",
    "reference failed",
    "no value",
    "not checked",
    "not available",
    "mismatch",
]
Source = Literal["live", "recorded", "baseline", "none"]


class Tolerance(NamedTuple):
    """The largest difference allowed, relative to the reference's value where that exceeds 1."""

    size: float
    reason: str


EXACT = Tolerance(0.0, "counts and positions are exact")
ROUNDING = Tolerance(1e-10, "the same formula, with its sums taken in another order")


class Cause(NamedTuple):
    """A listed reason for which R's number is not the formula's."""

    text: str
    verdict: Verdict = "known difference"


class Difference(NamedTuple):
    """A cause that applies to one quantity, and what R must then give."""

    cause: Cause
    in_r: float | None
    """NaN stands for no value. None where R's cannot be foretold, which excuses R alone."""
    tolerance: Tolerance | None = None
    """If it is not that of the quantity."""


class Expected(NamedTuple):
    """What one quantity must be. It follows from the call and R's answer, never from our number."""

    tolerance: Tolerance = ROUNDING
    """Between our number and the reference's."""
    formula: float | None = None
    """Its definition as R evaluates it, which ours must equal. NaN where it has no value."""
    differences: tuple[Difference, ...] = ()


@dataclass(frozen=True)
class Answer:
    """What the reference said. None among the values stands for R's NA."""

    source: Source
    values: Mapping[str, float | None] = field(default_factory=dict)
    error: str | None = None
    warnings: tuple[str, ...] = ()
    versions: Mapping[str, str] = field(default_factory=dict)
    formulas: Mapping[str, float] = field(default_factory=dict)
    """What formulas.R makes of the same call."""


@dataclass(frozen=True, kw_only=True)
class Row:
    """One quantity from one call. Its attributes are the columns of `Report.to_frame`."""

    reference: str
    series: TunedSeries
    arguments: Mapping[str, Any]
    source: Source
    quantity: str
    ours: float
    theirs: float
    formula: float
    tolerance: float
    reason: str
    verdict: Verdict
    checked: bool
    """Whether there was anything to hold our number to."""
    note: str

    @property
    def difference(self) -> float:
        return self.ours - self.theirs

    @property
    def call(self) -> str:
        return (
            f"{self.reference}({', '.join(f'{k}={_in_r(v)}' for k, v in self.arguments.items())})"
        )


class _Outcome(NamedTuple):
    verdict: Verdict
    note: str = ""
    checked: bool = True


def judge(
    compute: Callable[[], Mapping[str, float]],
    answer: Answer,
    expected: Mapping[str, Expected],
    *,
    tolerance: Tolerance,
    reference: str,
    series: TunedSeries,
    arguments: Mapping[str, Any],
) -> list[Row]:
    """A row for each quantity that is expected or computed, or a single row if `compute` raises.

    `tolerance` is for the quantities of which nothing is `expected`.
    """

    def row(quantity: str, ours: float, rule: Expected, outcome: _Outcome) -> Row:
        theirs = answer.values.get(quantity)
        return Row(
            reference=reference,
            series=series,
            arguments=arguments,
            source=answer.source,
            quantity=quantity,
            ours=ours,
            theirs=math.nan if theirs is None else theirs,
            formula=math.nan if rule.formula is None else rule.formula,
            tolerance=_allowed(rule.tolerance, theirs),
            reason=rule.tolerance.reason,
            verdict=outcome.verdict,
            checked=outcome.checked,
            note=_joined(outcome.note, *(f"R warned: {text}" for text in answer.warnings)),
        )

    plain = Expected(tolerance)
    try:
        with notes_only():
            computed = compute()
    except Exception as error:  # One series that breaks an estimator must not hide the others.
        outcome = (None if expected else _without_numbers(answer)) or _Outcome("mismatch")
        note = _joined(outcome.note, f"the Python side raised {describe(error)}")
        return [row("all", math.nan, plain, outcome._replace(note=note))]
    rows = []
    for name in {**expected, **computed}:
        rule, ours = expected.get(name, plain), computed.get(name)
        if ours is None:
            rows.append(row(name, math.nan, rule, _Outcome("mismatch", "pmlei left it out")))
        else:
            rows.append(row(name, ours, rule, _outcome(name, ours, rule, answer)))
    return rows


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _outcome(quantity: str, ours: float, rule: Expected, answer: Answer) -> _Outcome:
    failure = _without_numbers(answer)
    if failure is None and quantity not in answer.values:
        names = _some(list(answer.values))
        return _Outcome("mismatch", f"the reference has no such quantity, only {names}")
    theirs = answer.values.get(quantity)
    if theirs is not None and math.isnan(theirs) and failure is None:
        failure = _NAN
    if rule.formula is None:
        if failure or not _agree(ours, theirs, rule.tolerance):
            return failure or _Outcome("mismatch")
        # To a baseline, the absence of a value is a result like any other.
        return _Outcome("no value" if theirs is None and answer.source != "baseline" else "match")
    if not _agree(ours, rule.formula, ROUNDING):
        return _Outcome("mismatch", "ours is not the value of the formula, as evaluated in R")
    return _account_for(theirs, rule.formula, rule, failure)


def _account_for(
    theirs: float | None, formula: float, rule: Expected, failure: _Outcome | None
) -> _Outcome:
    """Our number is the formula's. Say why R's is, or is not."""
    if math.isnan(formula) and (failure or theirs is None):
        return _Outcome("no value")
    if _agree(formula, theirs, rule.tolerance):
        return _Outcome("match")
    if failure not in (None, _NAN):
        return _Outcome("reference failed", failure.note)
    for cause, in_r, tolerance in rule.differences:
        if in_r is None or _agree(in_r, theirs, tolerance or rule.tolerance):
            return _Outcome(cause.verdict, cause.text)
    if failure:
        return _Outcome("reference failed", failure.note)
    return _Outcome("mismatch", "ours is the formula's value, and nothing listed explains R's")


_NAN = _Outcome("not checked", "R's arithmetic gave NaN", checked=False)


def _without_numbers(answer: Answer) -> _Outcome | None:
    if answer.error is not None:
        verdict: Verdict = "not available" if answer.source == "none" else "not checked"
        return _Outcome(verdict, answer.error, checked=False)
    if not answer.values:
        return _Outcome("not checked", "the reference gave no number", checked=False)
    return _NAN if all(v is not None and math.isnan(v) for v in answer.values.values()) else None


def _agree(ours: float, theirs: float | None, tolerance: Tolerance) -> bool:
    if theirs is None or math.isnan(theirs):
        return math.isnan(ours)
    return ours == theirs or abs(ours - theirs) <= _allowed(tolerance, theirs)


def _allowed(tolerance: Tolerance, theirs: float | None) -> float:
    scale = abs(theirs) if theirs is not None and math.isfinite(theirs) else 1.0
    return tolerance.size * max(scale, 1.0)


def _joined(*notes: str) -> str:
    return "; ".join(filter(None, notes))


def _some(names: list[str]) -> str:
    return ", ".join(names[:30]) + (", ..." if len(names) > 30 else "") or "none"


def _in_r(value: Any) -> str:
    """An argument as R would show it. This is for people, and is never run."""
    if isinstance(value, list | tuple):
        return f"c({', '.join(map(_in_r, value))})"
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, str):
        return f'"{value}"'
    return "NULL" if value is None else str(value)
