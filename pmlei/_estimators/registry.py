"""Every declared estimator by name, for callers that let the user choose one."""

import importlib
import pkgutil
from typing import Any

from pmlei import _estimators
from pmlei._estimators.method import DECLARED, Method, Tuning
from pmlei.base import check_choice

for _module in pkgutil.walk_packages(_estimators.__path__, f"{_estimators.__name__}."):
    importlib.import_module(_module.name)

# Tables list these first and in this order, which programs may rely on. Others follow by name.
_FIRST = (
    "estimate",
    "pml",
    "rsf",
    "robert",
    "intervals",
    "suveges",
    "iwls",
    "runs",
    "kgaps",
    "dgaps",
)

METHODS = {name: DECLARED[name] for name in (*_FIRST, *sorted(DECLARED))}


def method_named(name: Any, tuning: Tuning | None = None, argument: str = "method") -> Method:
    """The method of that name or function, among those with the `tuning` if one is given."""
    among = {key: each for key, each in METHODS.items() if tuning in (None, each.tuning)}
    known = method_of(name)
    return among[check_choice(argument, name if known is None else known.name, among)]


def method_of(function: Any) -> Method | None:
    return next((each for each in METHODS.values() if each.function is function), None)
