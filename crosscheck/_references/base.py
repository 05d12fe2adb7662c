"""What it takes to put an R function beside its counterpart."""

import json
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from crosscheck._r import bridge
from crosscheck._report.rows import ROUNDING, Answer, Ours, Tolerance
from crosscheck._sample import Sample, tuning_of

Arguments = Mapping[str, Any]
"""Those of the R function, under R's names."""

SIDES = ("lower", "upper")


@dataclass(frozen=True, kw_only=True)
class Reference:
    name: str
    """As "package::function"."""
    theirs: Callable[[Sample, Arguments], bridge.Reply]
    ours: Callable[[Sample, Arguments], dict[str, Ours]]
    """Keyed by the names in R's reply."""
    tuning: Sequence[str] = ()
    """The parameters that take a sample's block size or threshold."""
    defaults: Arguments = field(default_factory=dict)
    tolerance: Tolerance = ROUNDING
    """For a user's estimator. Each of our own numbers brings its tolerance with it."""
    takes_gaps: bool = False
    takes_groups: bool = False
    seconds: Callable[[Sample, Arguments], float] = lambda sample, arguments: 0.0
    """Roughly how long R takes, where that can be long."""

    def takes(self, sample: Sample) -> bool:
        return (self.takes_gaps or not sample.has_gaps) and (
            self.takes_groups or sample.groups is None
        )

    def on(self, sample: Sample, **arguments: Any) -> "Case":
        """The call with these arguments, the sample's tuning and R's defaults."""
        return Case(self, sample, {**tuning_of(sample, self.tuning), **self.defaults, **arguments})


class Case(NamedTuple):
    reference: Reference
    sample: Sample
    arguments: Arguments

    @property
    def key(self) -> str:
        return key_of(self.reference.name, self.sample.name, self.arguments)

    def ask_r(self) -> Answer:
        package, is_qualified, _ = self.reference.name.partition("::")
        try:
            versions = bridge.versions(package if is_qualified else "base")
        except bridge.UnavailableError as error:
            return Answer("none", error=f"{error} (see pmlei crosscheck --doctor)")
        try:
            reply = self.reference.theirs(self.sample, self.arguments)
        except bridge.RError as error:
            return Answer("live", error=f"R stopped: {error}", versions=versions)
        return Answer("live", reply.by_name(), warnings=reply.warnings, versions=versions)


def key_of(reference: str, series: str, arguments: Arguments) -> str:
    """What a recorded result is filed under."""
    return json.dumps([reference, series, arguments], sort_keys=True)


def without(arguments: Arguments, *names: str) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name not in names}


def only(arguments: Arguments, *names: str) -> dict[str, Any]:
    return {name: value for name, value in arguments.items() if name in names}


def method_of(arguments: Arguments) -> str:
    """Our name for the interval that exdex's `confint` is asked for."""
    if arguments["interval_type"] == "lik":
        return "likelihood"
    return "log" if arguments["conf_scale"] == "log" else "normal"
