"""An estimator as the user describes it, and the calls that a study makes of it."""

import functools
import inspect
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from pmlei._estimators.method import Method
from pmlei._estimators.registry import METHODS, method_named, method_of
from pmlei.base import ArgumentError, InputError, Sample, check_choice, check_number, check_sequence
from pmlei.base._durations import Duration
from pmlei.base._preparation import Preparation

IntervalRule = bool | str | Callable[[Any, float], tuple[float, float]] | None

# A `Sample` has settled these, so a call that gives one starts from the values.
_DATA_OPTIONS = frozenset({"tail", "groups", "missing"})


class Estimator:
    """An estimator for a `Study`, with its options.

    Parameters
    ----------
    function : callable or str
        One of pmlei's estimators or its name, or your own `function(x)` or `function(x, value)`.
        Yours returns θ̂, `(θ̂, se)`, `(θ̂, se, low, high)` or an `Estimate`.
    tuning : iterable of numbers, optional
        The values to try. By default those of the study, if the function needs one. pmlei's
        threshold estimators read a value b as the quantile 1 - 1/b.
    parameter : str, optional
        The keyword that receives each value as it is, such as "quantile" or "run_length".
    interval : bool, str or callable, optional
        By default, each fit's own interval unless it needs a bootstrap. True pays for the
        bootstrap too, False skips intervals, a string is a `method` of `confidence_interval`,
        and a callable `interval(fit, level)` returns the two limits.
    **options
        Passed to every call.

    Examples
    --------
    >>> from pmlei import studies
    >>> studies.Estimator("pml", variant="northrop", bias="leave-out", interval="log")
    <Estimator pml(variant='northrop', bias='leave-out')>
    """

    def __init__(
        self,
        function: Callable[..., Any] | str,
        /,
        *,
        tuning: Iterable[float] | None = None,
        parameter: str | None = None,
        interval: IntervalRule = None,
        **options: Any,
    ) -> None:
        if isinstance(function, str):
            function = method_named(function, argument="the estimator").function
        if isinstance(function, functools.partial) and not function.args:
            options = function.keywords | options
            function = function.func
        if not callable(function):
            raise InputError(f"an estimator must be a function or a name, got {function!r}")
        if not (interval is None or isinstance(interval, bool | str) or callable(interval)):
            raise ArgumentError.of(
                "interval", f"must be True, False, a name or a function, got {interval!r}"
            )
        if not (parameter is None or isinstance(parameter, str)):
            raise ArgumentError.of("parameter", f"must be the name of a keyword, got {parameter!r}")
        self._function, self._options = function, options
        self._tuning = None if tuning is None else check_tuning(tuning)
        self._parameter, self._interval = parameter, interval

    def __repr__(self) -> str:
        return f"<Estimator {self._name}>"

    @property
    def _name(self) -> str:
        options = ", ".join(
            f"{key}={name_of(value) if callable(value) else repr(value)}"
            for key, value in self._options.items()
        )
        return name_of(self._function) + (f"({options})" if options else "")

    def _calls(self, name: str, shared: tuple[float, ...] | None) -> list["Call"]:
        """One call for each tuning value, checked against the function's signature."""
        method = method_of(self._function)
        signature = _signature(self._function)
        needed = self._needed_parameter(signature, method)
        keyword = self._parameter
        if keyword is None and needed and needed.kind != needed.POSITIONAL_ONLY:
            keyword = needed.name
        is_tuned = needed is not None or keyword is not None
        values: tuple[float | None, ...] | None = self._tuning or (shared if is_tuned else (None,))
        if values is None:
            raise InputError(f"{name} needs {keyword or 'a second argument'}: give tuning=[...]")
        calls = []
        for value in values:
            arguments, options = self._arguments(value, keyword, method is not None)
            try:
                checked = self._check(method, options)
            except InputError as error:
                raise error_within(name, error) from error
            try:
                signature.bind("x", *arguments, **options)
            except TypeError as error:
                raise InputError(f"cannot call the estimator {name}: {error}") from error
            calls.append(
                Call(
                    name, value, self._function, arguments, options, self._interval, method, checked
                )
            )
        return calls

    def _check(self, method: Method | None, options: dict[str, Any]) -> dict[str, Any]:
        """A bad option would fail on every series alike. Only pmlei's own can be known so soon."""
        kind = self._interval if isinstance(self._interval, str) else None
        if method is not None:
            method.check_interval(kind)
            return method.check({key: options[key] for key in options if key not in _DATA_OPTIONS})
        if kind is not None:
            kinds = dict.fromkeys(each for own in METHODS.values() for each in own.intervals)
            check_choice("interval", kind, kinds)
        return {}

    def _needed_parameter(
        self, signature: inspect.Signature, method: Method | None
    ) -> inspect.Parameter | None:
        """The parameter that the function cannot do without, besides the data."""
        after_data = list(signature.parameters.values())[1:]
        unset = {p.name: p for p in after_data if p.name not in self._options}
        if method is not None:
            ways = [option.name for option in method.tuning.options]
            tunes_itself = method.tuning.default is None and not self._tuning
            # Of a threshold and a quantile, only the last suits every model.
            return None if tunes_itself or not unset.keys() >= set(ways) else unset[ways[-1]]
        single = (p for p in unset.values() if p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
        return next((p for p in single if p.default is p.empty), None)

    def _arguments(
        self, value: float | None, keyword: str | None, is_declared: bool
    ) -> tuple[tuple[float, ...], dict[str, Any]]:
        if value is None:
            return (), self._options
        if is_declared and keyword == "quantile" and self._parameter is None:
            if value <= 1:
                raise InputError(
                    f"{self._name} reads a tuning value b as the quantile 1 - 1/b, so b must "
                    f'exceed 1, got {value}; for quantiles as they are, give parameter="quantile"'
                )
            value = 1 - 1 / value
        return (
            ((value,), self._options) if keyword is None else ((), self._options | {keyword: value})
        )


@dataclass(frozen=True)
class Call:
    """One estimator at one tuning value: a row of the table for each model."""

    name: str
    tuning: float | None
    function: Callable[..., Any]
    arguments: tuple[float, ...]
    options: dict[str, Any]
    interval: IntervalRule
    method: Method | None
    """None for the user's own function."""
    checked: dict[str, Any]
    """The options as the method's check returns them."""

    @cached_property
    def shares_series(self) -> bool:
        return self.method is not None and _DATA_OPTIONS.isdisjoint(self.options)

    @cached_property
    def has_tuning(self) -> bool:
        ways = self.method.tuning.options if self.method else ()
        return any(option.name in self.checked for option in ways)

    @property
    def tunes_itself(self) -> bool:
        """Whether its values rest on a tuning that may improve between versions of pmlei."""
        return bool(self.method and self.method.tuning.default is None and not self.has_tuning)

    def check_for_series(self, n: int, may_be_dated: bool) -> None:
        """Refuse the options of pmlei's estimator that suit no series of the study."""
        if self.method is None:
            return
        try:
            Preparation(
                n, **{key: self.options[key] for key in _DATA_OPTIONS & self.options.keys()}
            )
            for key, value in self.checked.items():
                if isinstance(value, Duration) and not may_be_dated:
                    raise ArgumentError.of(key, f"is {value}, but a model's series has no dates")
                if key.endswith("threshold") and np.ndim(value) and np.size(value) != n:
                    raise ArgumentError.of(key, f"must be one number or {n}, got {np.size(value)}")
        except InputError as error:
            raise error_within(self.name, error) from error

    def fit(self, series: Sample) -> Any:
        """pmlei's estimators share their ranks through the series. Others get their own copy."""
        if self.shares_series and self.has_tuning:
            # The declaration around the function would only check the options again.
            return self.function.__wrapped__(series, **self.checked)  # type: ignore[attr-defined]
        x = series if self.shares_series else series.values.copy()
        return self.function(x, *self.arguments, **self.options)


def error_within(place: str, error: InputError) -> InputError:
    """The same error, with a message that starts by saying where it lies."""
    return type(error)(f"{place}: {error}", argument=error.argument)


def check_tuning(values: Any) -> tuple[float, ...]:
    """Whole numbers stay integers, which users' functions can index with."""
    given = check_sequence("tuning", values)
    numbers = [check_number("each tuning value", value) for value in given]
    if len(set(numbers)) < len(numbers):
        raise InputError(f"tuning repeats a value: {given}")
    whole = all(number.is_integer() for number in numbers)
    return tuple(int(number) if whole else number for number in numbers)


def name_of(function: Any) -> str:
    if isinstance(function, functools.partial):
        return name_of(function.func)
    return str(getattr(function, "__name__", type(function).__name__))


def _signature(function: Callable[..., Any]) -> inspect.Signature:
    try:
        return inspect.signature(function)
    except (TypeError, ValueError):
        # Some compiled functions do not say what they take.
        return inspect.signature(lambda x, *arguments, **options: None)
