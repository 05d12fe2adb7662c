"""Declare an estimator once. Its flags, help, paths, tables and studies follow from that."""

import functools
import inspect
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypeVar, cast

from pmlei._estimators.options import Option
from pmlei.base import ArgumentError, Note, Sample, as_sample, spell, warn_of
from pmlei.base._durations import Duration
from pmlei.results import Estimate

Function = TypeVar("Function", bound=Callable[..., Estimate])

DECLARED: dict[str, "Method"] = {}
_DATA_OPTIONS = frozenset({"tail", "groups", "missing"})


@dataclass(frozen=True)
class Tuning:
    """A kind of tuning, such as a block size."""

    name: str
    """The attribute of a fit that reports it."""
    options: tuple[Option, ...]
    """The ways to give it, of which a call takes one."""
    default: Callable[[Sample], tuple[dict[str, Any], Note]] | None = None
    """The option to use if none is given, and a note of it. None if the method tunes itself."""

    def check(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """The tuning among `given`, checked. It is empty if there is none."""
        values = {option: given.get(option.name) for option in self.options}
        checked = {
            each.name: each.check(each.name, v) for each, v in values.items() if v is not None
        }
        self.refuse_several(checked)
        return checked

    def refuse_several(self, checked: Mapping[str, Any]) -> None:
        ways = [option.name for option in self.options if option.name in checked]
        if len(ways) > 1:
            raise ArgumentError(
                f"give either {spell(ways[0])} or {spell(ways[1])}, not both", argument=ways[1]
            )


@dataclass(frozen=True, eq=False)
class Method:
    name: str
    function: Callable[..., Estimate]
    tuning: Tuning
    options: dict[str, Option]
    """All that it takes but the data, the tuning first."""
    optional: frozenset[str]
    """The options for which None means that they were left out."""
    intervals: tuple[str, ...]
    """The kinds of confidence interval that its fits offer."""

    def check(self, given: Mapping[str, Any]) -> dict[str, Any]:
        """`given`, checked without any data. An option that the method lacks is refused."""
        checked = {}
        for name, value in given.items():
            if (option := self.options.get(name)) is None:
                raise self._not_taken(name)
            if value is not None or name not in self.optional:
                checked[name] = option.check(name, value)
        if len(self.tuning.options) > 1:
            self.tuning.refuse_several(checked)
        return checked

    def __reduce__(self) -> Any:
        from pmlei._estimators.registry import method_named

        return method_named, (self.name,)

    def check_interval(self, interval: Any, argument: str = "interval") -> None:
        if interval is not None and interval not in self.intervals:
            kinds = ", ".join(map(repr, self.intervals))
            raise ArgumentError.of(
                argument, f"must be one of {kinds} for {self.name}, got {interval!r}"
            )

    def _not_taken(self, name: str) -> ArgumentError:
        from pmlei._estimators.registry import METHODS

        takers = ", ".join(each.name for each in METHODS.values() if name in each.options)
        own = ", ".join(map(spell, self.options))
        advice = f"it goes with {takers}" if takers else f"it takes {own}"
        return ArgumentError.of(name, f"does not apply to the method {self.name}: {advice}")


def _notes_on_durations(sample: Sample, options: dict[str, Any]) -> list[Note]:
    """Where weekends or nights are skipped, the reader could not guess the number of steps."""
    clock = sample._layout.clock
    if clock is None or clock.per_day is None:
        return []
    return [
        Note(f"{spell(name)} {value} holds {clock.steps(value, whole=True):,} working time steps.")
        for name, value in options.items()
        if isinstance(value, Duration)
    ]


def declare(
    tuning: Tuning, *options: Option, intervals: tuple[str, ...]
) -> Callable[[Function], Function]:
    """Make `function(x, ..., tail, groups, missing)` an estimator that pmlei knows by name.

    The function gets checked options, a `Sample` for `x` and, if none was given, the default
    tuning. The warnings among its fit's notes are given for it.
    """

    def decorate(function: Function) -> Function:
        parameters = inspect.signature(function).parameters
        positional = [key for key, each in parameters.items() if each.kind != each.KEYWORD_ONLY]
        by_name = {option.name: option for option in (*tuning.options, *options)}
        if odd := parameters.keys() ^ {"x", *by_name, *_DATA_OPTIONS}:
            raise TypeError(f"{function.__name__} and its declaration differ in {sorted(odd)}")
        ways, accepted = {option.name for option in tuning.options}, frozenset(parameters)

        @functools.wraps(function)
        def estimator(*arguments: Any, **keywords: Any) -> Estimate:
            given = dict(zip(positional, arguments, strict=False), **keywords)
            is_whole = len(given) == len(arguments) + len(keywords) and "x" in given
            if not (is_whole and accepted.issuperset(keywords)):
                # The call does not fit the signature, which Python says best.
                function(*arguments, **keywords)
            x = given.pop("x")
            reading = {name: given.pop(name) for name in _DATA_OPTIONS.intersection(keywords)}
            checked = method.check(given)
            sample = as_sample(x, **reading)
            notes = _notes_on_durations(sample, checked)
            if tuning.default is not None and ways.isdisjoint(checked):
                default, note = tuning.default(sample)
                checked, notes = checked | default, [*notes, note]
            fit = function(sample, **checked)
            if notes:
                fit = replace(fit, _notes=(*fit._notes, *notes))
            warn_of(fit._notes)
            return fit

        optional = frozenset(name for name in by_name if parameters[name].default is None)
        method = Method(function.__name__, estimator, tuning, by_name, optional, intervals)
        DECLARED[method.name] = method
        return cast(Function, estimator)

    return decorate
