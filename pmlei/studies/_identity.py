"""What tells one study from another: its settings, its code, and what that code computes."""

import functools
import hashlib
import sys
from dataclasses import fields, is_dataclass
from types import CodeType
from typing import Any

import numpy as np

from pmlei.base import Floats
from pmlei.studies._batch import run_replicates
from pmlei.studies._design import Design
from pmlei.studies._estimator import name_of
from pmlei.studies._shipping import is_installed

_PROBED_REPLICATES = 3


def describe(design: Design) -> dict[str, Any]:
    """Plain values that are the same in every process, and survive a trip through JSON."""
    return {
        "n": design.n,
        "replicates": design.replicates,
        "seed": design.seed,
        "level": design.level,
        "models": [[s.name, s.theta, _digest(s.model)] for s in design.scenarios],
        "tuning values": sorted({call.tuning for call in design.calls if call.tuning is not None}),
        "estimators": [[call.name, call.tuning, _digest(call)] for call in design.calls],
        "batch size": design.batch_size,
    }


def probe(design: Design) -> Floats:
    """Sums over the first replicates. They show changes in what a function calls or reads."""
    first = range(min(_PROBED_REPLICATES, design.batch_size))
    models = range(len(design.scenarios))
    return np.stack([run_replicates(design, model, first).products[:, 0] for model in models])


def _digest(value: Any) -> str:
    return hashlib.sha256(repr(_canonical_form(value)).encode()).hexdigest()[:16]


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
