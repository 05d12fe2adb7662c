"""The flags that tune the estimators, built from their declarations."""

from dataclasses import field, make_dataclass
from typing import Annotated, Any

from pmlei._cli.app import length_of, option
from pmlei._estimators.method import Method
from pmlei._estimators.options import Option
from pmlei._estimators.registry import METHODS
from pmlei.base._durations import Duration

_OTHER_FLAGS = {"block_size": ("--block-size", "-b"), "rng": ("--seed",)}
_HEADINGS = {
    frozenset({"block_size"}): "Options of the blocks methods",
    frozenset({"threshold"}): "Options of the threshold methods",
}


def _takers() -> dict[str, dict[Method, Option]]:
    takers: dict[str, dict[Method, Option]] = {}
    for method in METHODS.values():
        for name, declared in method.options.items():
            takers.setdefault(name, {})[method] = declared
    return takers


def _annotation(name: str, takers: dict[Method, Option]) -> Any:
    tunings = frozenset(method.tuning.name for method in takers)
    by_help: dict[str, list[str]] = {}
    for method, declared in takers.items():
        by_help.setdefault(declared.help, []).append(method.name)
    is_tuning = all(declared in method.tuning.options for method, declared in takers.items())
    text = " ".join(
        help if is_tuning else f"{help} [{', '.join(names)}]" for help, names in by_help.items()
    )
    first, flag = next(iter(takers.values())), name.replace("_", "-")
    flags = _OTHER_FLAGS.get(
        name, (f"--{flag}/--no-{flag}" if first.kind is bool else f"--{flag}",)
    )
    heading = _HEADINGS.get(tunings, "Options of several kinds of method")
    kind = str if first.kind is Duration else first.kind
    return Annotated[kind | None, option(first.metavar, text, *flags, group=heading)]


_TAKERS = _takers()
Tuning: Any = make_dataclass(
    "Tuning",
    [(name, _annotation(name, takers), field(default=None)) for name, takers in _TAKERS.items()],
    frozen=True,
    kw_only=True,
)


def given_options(tuning: Any) -> dict[str, Any]:
    """The options that were typed, as the estimators' arguments."""
    return {
        name: length_of(value) if next(iter(takers.values())).kind is Duration else value
        for name, takers in _TAKERS.items()
        if (value := getattr(tuning, name)) is not None
    }
