"""Call the estimators with the options that were typed."""

import inspect
import math
import re
from dataclasses import asdict, replace
from typing import Any

from pmlei._cli.estimate.methods import ALL, DEFAULT, Tuning
from pmlei._cli.estimate.settings import flag
from pmlei._errors import InputError, Note, notes_only
from pmlei._estimators.blocks.blocking import largest_block_size, suitable_size
from pmlei._estimators.registry import FUNCTIONS, METHODS
from pmlei._results.estimate import Estimate
from pmlei._series.arguments import check_choice
from pmlei._series.series import Series

_QUANTILE = 0.95
_ARGUMENT = re.compile(r'\b(missing|variance|information|tail)="([\w-]+)"')
_KEYWORD = re.compile(r"\b(?:(?:threshold|quantile)=|(?:block_size|run_length|longest_gap)\b=?)")


def takes(method: str, name: str) -> bool:
    return name in inspect.signature(FUNCTIONS[method]).parameters


def given_options(tuning: Tuning) -> dict[str, Any]:
    """The options that were typed. One that the method does not take is refused."""
    given = {name: value for name, value in asdict(tuning).items() if value is not None}
    check_choice("--method", given.pop("method"), [*FUNCTIONS, ALL])
    for name in given:
        if tuning.method != ALL and not takes(tuning.method, name):
            takers = ", ".join(method for method in FUNCTIONS if takes(method, name))
            raise InputError(
                f"{flag('seed' if name == 'rng' else name)} does not apply to the method "
                f"{tuning.method}: it goes with --method {takers}"
            )
    return given


def _defaults(
    method: str, given: dict[str, Any], series: Series
) -> tuple[dict[str, Any], tuple[Note, ...]]:
    """A block size or quantile where the method needs one and none was given, and a note of it."""
    if method == DEFAULT or given.keys() & {"threshold", "quantile", "block_size"}:
        return {}, ()
    if METHODS[method].tuning == "threshold":
        text = f"The threshold is the {_QUANTILE} quantile by default; see --quantile."
        return {"quantile": _QUANTILE}, (Note(text),)
    root = max(2, round(math.sqrt(series.n)))
    size = suitable_size(series, root, max(2, largest_block_size(series, 2)))
    why = "about √n" if size == root else "as near to √n as the groups and gaps allow"
    text = f"The block size {size:,} is a default, {why}; see --block-size."
    return {"block_size": size}, (Note(text),)


def fit_one(method: str, series: Series, given: dict[str, Any], interval: str | None) -> Estimate:
    defaults, notes = _defaults(method, given, series)
    try:
        with notes_only():
            fit = FUNCTIONS[method](series, **given, **defaults)
    except InputError as error:
        error.args = (_KEYWORD.sub(lambda found: flag(found[0].rstrip("=")), str(error)),)
        raise
    if interval is not None:
        check_choice(f"for {method}, --interval", interval, fit._uncertainty.methods)
    said = (Note(for_the_command(note), note.warning) for note in fit._notes)
    return replace(fit, _notes=(*said, *notes))


def for_the_command(text: str) -> str:
    """A message of the library's, with Python's arguments spelled as options."""
    return _ARGUMENT.sub(r"--\1 \2", text)
