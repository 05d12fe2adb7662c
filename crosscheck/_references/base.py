"""What it takes to put an R function beside its counterpart."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple

from crosscheck._r import bridge
from crosscheck._report.rows import ROUNDING, Answer, Expected, Row, Tolerance, judge
from crosscheck._series import TunedSeries, tuning_of
from pmlei.base import spell

Arguments = Mapping[str, Any]
"""Those of the R function, under R's names."""

SIDES = ("lower", "upper")


@dataclass(frozen=True, kw_only=True)
class Reference:
    name: str
    """As "package::function"."""
    theirs: Callable[[TunedSeries, Arguments], bridge.Reply]
    ours: Callable[[TunedSeries, Arguments], Mapping[str, float]]
    """Keyed by the names in R's reply."""
    formulas: Callable[[TunedSeries, Arguments], Mapping[str, float]] = lambda *_: {}
    """Evaluates the definitions in R."""
    expect: Callable[[TunedSeries, Arguments, Mapping[str, float]], Mapping[str, Expected]] = (
        lambda *_: {}
    )
    """What each quantity must be, given the result of `formulas`. The reference's own numbers are
    in it too, each as "reference.NAME"."""
    errors: Mapping[str, str] = field(default_factory=dict)
    """The causes of R's errors, by some words of the message."""
    tuning: Sequence[str] = ()
    """The parameters that take a series's block size or threshold."""
    defaults: Arguments = field(default_factory=dict)
    tolerance: Tolerance = ROUNDING
    """For a user's estimator, and for any quantity that `expect` leaves out."""
    takes_gaps: bool = False
    takes_groups: bool = False
    takes_infinities: bool = True
    seconds: Callable[[TunedSeries, Arguments], float] = lambda series, arguments: 0.0
    """Roughly how long R takes, where that can be long."""

    def takes(self, series: TunedSeries) -> bool:
        return (
            (self.takes_gaps or not series.has_gaps)
            and (self.takes_groups or series.groups is None)
            and (self.takes_infinities or not series.has_infinities)
        )

    def on(self, series: TunedSeries, **arguments: Any) -> "Case":
        """The call with these arguments, the series's tuning and R's defaults."""
        return Case(self, series, {**tuning_of(series, self.tuning), **self.defaults, **arguments})


class Case(NamedTuple):
    reference: Reference
    series: TunedSeries
    arguments: Arguments

    @property
    def key(self) -> str:
        return key_of(self.reference.name, self.series.name, self.arguments)

    def ask_r(self) -> Answer:
        package, is_qualified, _ = self.reference.name.partition("::")
        try:
            versions = bridge.versions(package if is_qualified else "base")
        except bridge.UnavailableError as error:
            doctor = spell("doctor") if spell("doctor") != "doctor" else "crosscheck.doctor()"
            return Answer("none", error=f"{error} (for advice, run {doctor})")
        answer = Answer("live", versions=versions)
        try:
            reply = self.reference.theirs(self.series, self.arguments)
            answer = replace(answer, values=reply.by_name(), warnings=reply.warnings)
        except bridge.RError as error:
            answer = replace(answer, error=f"R stopped: {error}")
        try:
            return replace(answer, formulas=self.reference.formulas(self.series, self.arguments))
        except bridge.RError as error:
            return replace(answer, warnings=(*answer.warnings, f"no formula applies: {error}"))

    def rows(self, answer: Answer) -> list[Row]:
        reference, series, arguments = self
        for words, cause in reference.errors.items():
            if answer.error is not None and words in answer.error:
                answer = replace(answer, error=f"{cause} ({answer.error})")
        theirs = {f"reference.{k}": v for k, v in answer.values.items() if v is not None}
        known = {**answer.formulas, **theirs}
        return judge(
            partial(reference.ours, series, arguments),
            answer,
            reference.expect(series, arguments, known) if answer.formulas else {},
            tolerance=reference.tolerance,
            reference=reference.name,
            series=series,
            arguments=arguments,
        )


def key_of(reference: str, series: str, arguments: Arguments) -> str:
    """What a recorded result is filed under."""
    return json.dumps([reference, series, arguments], sort_keys=True)


def without(arguments: Arguments, *names: str) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name not in names}


def only(arguments: Arguments, *names: str) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name in names}


def clipped(theta: float, arguments: Arguments) -> float:
    return min(max(theta, 0.0), 1.0) if arguments["constrain"] and not math.isnan(theta) else theta


def method_of(arguments: Arguments) -> str:
    """Our name for the interval that exdex's `confint` is asked for."""
    if arguments["interval_type"] == "lik":
        return "likelihood"
    return "log" if arguments["conf_scale"] == "log" else "normal"
