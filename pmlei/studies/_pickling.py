"""Send a study, with the user's own functions, to another process."""

import functools
import pickle
import sys
import sysconfig
from pathlib import Path
from types import ModuleType
from typing import Any

import cloudpickle

from pmlei.base import InputError, spell
from pmlei.studies._batch import run_batch
from pmlei.studies._design import Design
from pmlei.studies._sums import Sums


def pickle_design(design: Design) -> bytes:
    """Code from the user's own files travels whole, since a worker may not have those files.

    Nor does a worker then run a script again by importing it.
    """
    already = cloudpickle.list_registry_pickle_by_value()
    modules = [module for module in _users_modules(design) if module.__name__ not in already]
    try:
        for module in modules:
            cloudpickle.register_pickle_by_value(module)
        return bytes(cloudpickle.dumps(design))
    except Exception:
        # Such code may hold what cannot travel, and yet be importable.
        pass
    finally:
        for module in modules:
            cloudpickle.unregister_pickle_by_value(module)
    try:
        return bytes(cloudpickle.dumps(design))
    except Exception as error:
        raise InputError(
            f"a model or estimator cannot be sent to other processes ({error}): "
            f"define it in a module that they can import, or use {spell('workers', 1)}"
        ) from error


def run_pickled(pickled: bytes, number: int) -> Sums:
    """Each batch unpickles its own copy, so threads share nothing."""
    try:
        design = pickle.loads(pickled)
    except Exception as error:
        raise InputError(
            f"a worker cannot load a model or estimator ({error!r}): install what it imports "
            "on every worker, or run the study in one process"
        ) from error
    try:
        return run_batch(design, number)
    except SystemExit as error:
        # Raised again where the study runs, it would end that program without a word.
        raise InputError(f"a model or estimator called exit({error.code!r})") from error


def _callables_of(design: Design) -> list[Any]:
    found: list[Any] = [scenario.model for scenario in design.scenarios]
    for call in design.calls:
        found += [call.function, *filter(callable, (call.interval, *call.options.values()))]
    return found


def is_installed(module: ModuleType) -> bool:
    """Whether this is pmlei or a library, as against the user's own work."""
    if module.__name__.partition(".")[0] in ("pmlei", *sys.builtin_module_names):
        return True
    path = Path(getattr(module, "__file__", None) or "")
    in_library = not {"site-packages", "dist-packages"}.isdisjoint(path.parts)
    return in_library or path.is_relative_to(sysconfig.get_path("stdlib"))


def _users_modules(design: Design) -> set[ModuleType]:
    functions = (f.func if isinstance(f, functools.partial) else f for f in _callables_of(design))
    modules = (sys.modules.get(getattr(f, "__module__", "")) for f in functions)
    return {module for module in modules if module and not is_installed(module)}
