"""What tells one study from another: its settings, its code, and what that code computes."""

import functools
import hashlib
import sys
from dataclasses import fields, is_dataclass
from types import CodeType
from typing import Any, NamedTuple, Self

import numpy as np

import pmlei
from pmlei.base import Floats
from pmlei.studies._batch import run_replicates
from pmlei.studies._design import Design
from pmlei.studies._estimator import Call, name_of
from pmlei.studies._pickling import is_installed
from pmlei.studies._scenario import Scenario

_FIRST_REPLICATES = 3


class Fingerprint(NamedTuple):
    version: str
    settings: dict[str, Any]
    """Plain values that are the same in every process, and survive a trip through JSON."""
    series: Floats | None
    """A number from each model's first series. Checkpoints of format 1 lack it."""
    fits: Floats
    """Sums over the first replicates. They show changes in what a function calls or reads."""

    @classmethod
    def of(cls, design: Design) -> Self:
        first, models = range(min(_FIRST_REPLICATES, design.batch_size)), design.scenarios
        fits = [run_replicates(design, model, first).products[:, 0] for model in range(len(models))]
        series = [_series_summary(scenario, design) for scenario in models]
        return cls(pmlei.__version__, _settings(design), np.array(series), np.stack(fits))


def _settings(design: Design) -> dict[str, Any]:
    return {
        "n": design.n,
        "replicates": design.replicates,
        "seed": design.seed,
        "level": design.level,
        "models": [[s.name, s.theta, _digest(s.model)] for s in design.scenarios],
        "tuning values": sorted({call.tuning for call in design.calls if call.tuning is not None}),
        "estimators": [[call.name, call.tuning, _call_digest(call)] for call in design.calls],
        "batch size": design.batch_size,
    }


def _series_summary(scenario: Scenario, design: Design) -> float:
    """A weighted sum that every value moves, and that no outlier swamps."""
    try:
        values = scenario.simulate(design.n, design.seed, 0).values
    except Exception:
        return np.nan
    return float(np.nansum(np.arctan(values) * np.linspace(1, 2, values.size)))


def _call_digest(call: Call) -> str:
    """Stored checkpoints hold this, so its parts and their order must stay as they are."""
    parts = call.name, call.tuning, call.function, call.arguments, call.options, call.interval
    return _hash(("Call", _canonical_form([*parts, call.shares_series])))


def _digest(value: Any) -> str:
    return _hash(_canonical_form(value))


def _hash(form: Any) -> str:
    return hashlib.sha256(repr(form).encode()).hexdigest()[:16]


def _canonical_form(value: Any) -> Any:
    """`value` without addresses, file names and line numbers, which change from run to run."""
    if isinstance(value, np.ndarray | np.generic):
        return _canonical_form(value.tolist())
    if value is None or isinstance(value, int | float | complex | str | bytes):
        return value
    if isinstance(value, tuple | list):
        return [_canonical_form(item) for item in value]
    if isinstance(value, dict | set | frozenset):
        items = value.items() if isinstance(value, dict) else value
        return sorted(repr(_canonical_form(item)) for item in items)
    if isinstance(value, CodeType):
        return value.co_code, value.co_names, _canonical_form(value.co_consts)
    if isinstance(value, functools.partial):
        return _canonical_form((value.func, value.args, value.keywords))
    if is_dataclass(value) and not isinstance(value, type):
        return name_of(value), [
            _canonical_form(getattr(value, field.name)) for field in fields(value)
        ]
    module = sys.modules.get(getattr(value, "__module__", ""))
    if hasattr(value, "__code__") and not (module and is_installed(module)):
        defaults = [getattr(value, name, None) for name in ("__defaults__", "__kwdefaults__")]
        return _canonical_form([value.__code__, *defaults])
    return name_of(value)
