"""Judge our numbers against a reference's."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, NamedTuple

from crosscheck._sample import Sample
from pmlei.base import notes_only

Verdict = Literal["match", "known difference", "mismatch", "reference failed", "not available"]
Source = Literal["live", "recorded", "baseline", "none"]

_NAN = "R's arithmetic gave NaN"


class Tolerance(NamedTuple):
    """The largest difference allowed, relative to the reference's value where that exceeds 1."""

    size: float
    reason: str


EXACT = Tolerance(0.0, "counts and positions are exact")
ROUNDING = Tolerance(1e-10, "the same formula, with its sums taken in another order")


class Departure(NamedTuple):
    """What R gives where it is known to part from us. Any other value is still a mismatch."""

    in_r: float | None
    """NaN stands for NA. None, where R's value cannot be foretold, admits any."""
    why: str
    verdict: Verdict = "known difference"
    tolerance: Tolerance | None = None
    """If it is not that of the number itself."""


class Ours(NamedTuple):
    value: float
    tolerance: Tolerance = ROUNDING
    departures: tuple[Departure, ...] = ()


@dataclass(frozen=True)
class Answer:
    """What the reference said. None among the values stands for R's NA."""

    source: Source
    values: Mapping[str, float | None] = field(default_factory=dict)
    error: str | None = None
    warnings: tuple[str, ...] = ()
    versions: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, kw_only=True)
class Row:
    """One quantity from one call. Its attributes are the columns of `Report.to_frame`."""

    reference: str
    sample: Sample
    arguments: Mapping[str, Any]
    source: Source
    quantity: str
    ours: float
    theirs: float
    tolerance: float
    reason: str
    verdict: Verdict
    note: str

    @property
    def difference(self) -> float:
        return self.ours - self.theirs

    @property
    def call(self) -> str:
        return (
            f"{self.reference}({', '.join(f'{k}={_in_r(v)}' for k, v in self.arguments.items())})"
        )


def judge(
    compute: Callable[[], Mapping[str, Ours]],
    answer: Answer,
    *,
    reference: str,
    sample: Sample,
    arguments: Mapping[str, Any],
) -> list[Row]:
    """A row for each quantity that `compute` gives, or a single row if it raises."""

    def row(quantity: str, ours: Ours, verdict: Verdict, note: str) -> Row:
        theirs = answer.values.get(quantity)
        return Row(
            reference=reference,
            sample=sample,
            arguments=arguments,
            source=answer.source,
            quantity=quantity,
            ours=ours.value,
            theirs=math.nan if theirs is None else theirs,
            tolerance=_allowed(ours.tolerance, theirs),
            reason=ours.tolerance.reason,
            verdict=verdict,
            note="; ".join(filter(None, [note, *(f"R warned: {w}" for w in answer.warnings)])),
        )

    try:
        with notes_only():
            computed = compute()
    except Exception as error:  # One series that breaks an estimator must not hide the others.
        verdict, note = _without_numbers(answer) or ("mismatch", "")
        failure = f"the Python side raised {describe(error)}"
        return [row("all", Ours(math.nan), verdict, f"{note}; {failure}" if note else failure)]
    return [row(name, ours, *_verdict(name, ours, answer)) for name, ours in computed.items()]


def describe(error: Exception) -> str:
    return f"{type(error).__name__}: {error}"


def _without_numbers(answer: Answer) -> tuple[Verdict, str] | None:
    if answer.error is not None:
        return "not available" if answer.source == "none" else "reference failed", answer.error
    if not any(value is None or not math.isnan(value) for value in answer.values.values()):
        return "reference failed", _NAN if answer.values else "the reference gave no number"
    return None


def _verdict(quantity: str, ours: Ours, answer: Answer) -> tuple[Verdict, str]:
    if failure := _without_numbers(answer):
        return failure
    if quantity not in answer.values:
        return "mismatch", f"the reference has no such quantity, only {_some(list(answer.values))}"
    theirs = answer.values[quantity]
    if theirs is not None and math.isnan(theirs):
        return "reference failed", _NAN
    if _agree(ours.value, theirs, ours.tolerance):
        return "match", "neither gives a value" if theirs is None else ""
    for departure in ours.departures:
        tolerance = departure.tolerance or ours.tolerance
        if departure.in_r is None or _agree(departure.in_r, theirs, tolerance):
            return departure.verdict, departure.why
    return "mismatch", ""


def _agree(ours: float, theirs: float | None, tolerance: Tolerance) -> bool:
    if theirs is None:
        return math.isnan(ours)
    return ours == theirs or abs(ours - theirs) <= _allowed(tolerance, theirs)


def _allowed(tolerance: Tolerance, theirs: float | None) -> float:
    scale = abs(theirs) if theirs is not None and math.isfinite(theirs) else 1.0
    return tolerance.size * max(scale, 1.0)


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
