"""A study from a TOML file."""

import importlib
import json
import os
import sys
import tomllib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

from pmlei.base import InputError, check_choice, check_whole
from pmlei.models._names import model_named
from pmlei.studies._estimator import Estimator, error_within
from pmlei.studies._scenario import Scenario

_VERSION = 1
_REQUIRED = ("models", "estimators", "n", "replicates")
_OPTIONAL = ("tuning", "seed", "level")


def read_study(path: str | os.PathLike[str], overrides: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `Study`."""
    try:
        settings = tomllib.loads(_decode(Path(path).read_bytes()))
    except OSError as error:
        raise InputError(f"cannot be read: {error.strerror or error}") from error
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"not valid TOML: {error}") from error
    if (version := check_whole("version", settings.pop("version", _VERSION), 1)) > _VERSION:
        raise InputError(f"version {version} is newer than this pmlei reads: upgrade pmlei")
    folder = Path(path).resolve().parent
    for key, build in (("models", _model), ("estimators", _estimator)):
        if key in settings:
            settings[key] = _section(key, settings[key], partial(build, folder=folder))
    settings |= overrides
    for key in settings:
        check_choice("each key", key, _REQUIRED + _OPTIONAL)
    if absent := [key for key in _REQUIRED if key not in settings]:
        raise InputError(f"a study needs {absent[0]}")
    return settings


def _decode(content: bytes) -> str:
    """UTF-8, or the UTF-16 that Windows tools write, with or without a byte-order mark."""
    # JSON's rule serves any text that starts with such a mark or an ASCII letter, as TOML does.
    encoding = json.detect_encoding(content)
    try:
        return content.decode(encoding)
    except UnicodeDecodeError as error:
        line = error.object[: error.start].decode(error.encoding, "replace").count("\n") + 1
        raise InputError(
            f"line {line} is not {encoding.upper().removesuffix('-SIG')} text. The file may be in "
            "a legacy code page, such as Windows-1252: save it as UTF-8"
        ) from error


def _section(
    key: str, tables: Any, build: Callable[[dict[str, Any]], tuple[str, Any]]
) -> dict[str, Any]:
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise InputError(f"give each of the {key} in a table of its own, headed [[{key}]]")
    named = {}
    for number, table in enumerate(tables, start=1):
        try:
            given = table.pop("name", None)
            default, item = build(table)
            name = default if given is None else str(given)
            if name in named:
                raise InputError(f"another is called {name}: give each a name of its own")
        except InputError as error:
            raise error_within(f"[[{key}]] number {number}", error) from error
        named[name] = item
    return named


def _model(table: dict[str, Any], folder: Path) -> tuple[str, Any]:
    kind, theta = _pop_text(table, "model"), table.pop("theta", None)
    model = _own_model(_import(kind, folder), table) if ":" in kind else model_named(kind, table)
    scenario = Scenario.of(None, (model, theta))
    return scenario.name, (model, scenario.theta)


def _own_model(model: Any, parameters: dict[str, Any]) -> Any:
    """The parameters go to a class once, and to a function at each call."""
    if not isinstance(model, type):
        return partial(model, **parameters) if parameters else model
    try:
        return model(**parameters)
    except TypeError as error:
        raise InputError(f"cannot make {model.__name__}: {error}") from error


def _estimator(table: dict[str, Any], folder: Path) -> tuple[str, Any]:
    kind = _pop_text(table, "estimator")
    estimator = Estimator(_import(kind, folder) if ":" in kind else kind, **table)
    return estimator._name, estimator


def _pop_text(table: dict[str, Any], key: str) -> str:
    if not isinstance(text := table.pop(key, None), str):
        raise InputError(f'it needs {key} = "a name", or {key} = "module:function" for your own')
    return text


def _import(reference: str, folder: Path) -> Any:
    """What `module:name` refers to. Modules beside the study file come first."""
    module_name, _, name = reference.partition(":")
    if not all(part.isidentifier() for part in (*module_name.split("."), name)):
        raise InputError(f"expected module:function, such as mine:estimate, got {reference!r}")
    # It stays on the path, for what the module imports later and for local workers.
    if str(folder) not in sys.path:
        sys.path.insert(0, str(folder))
    importlib.invalidate_caches()
    try:
        module = importlib.import_module(module_name)
        found = getattr(module, name)
    except Exception as error:
        raise InputError(f"cannot import {reference}: {error}") from error
    beside = folder / f"{module_name}.py"
    if beside.exists() and beside.resolve() != Path(getattr(module, "__file__", "")).resolve():
        raise InputError(f"another module called {module_name} hides {beside}: rename the file")
    if not callable(found):
        raise InputError(f"{reference} is not a function")
    return found
