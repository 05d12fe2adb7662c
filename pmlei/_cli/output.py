"""What sub-commands share. Results go to standard output, and all else to standard error.

Text is written as it is, so a name such as `[red]` is never read as markup.
"""

import json
import re
import sys
from typing import Annotated, Any

import typer

JsonFlag = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def new_app(summary: str) -> typer.Typer:
    """An app for one sub-command. `summary` is its line in `pmlei --help`."""
    return typer.Typer(
        help=summary,
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )


def say(text: object) -> None:
    print(_printable(str(text), sys.stdout.encoding))


def say_error(text: object) -> None:
    print(_printable(str(text), sys.stderr.encoding), file=sys.stderr)


def say_json(value: dict[str, Any]) -> None:
    """Strict JSON: the caller has already turned NaN and infinity into None."""
    print(json.dumps(value, allow_nan=False, indent=2))


def _printable(text: str, encoding: str | None) -> str:
    """Spell out escape codes from a user's file, and letters that the stream cannot carry."""
    shown = _CONTROL_CHARACTERS.sub(lambda found: repr(found[0])[1:-1], text)
    return shown.encode(encoding or "utf-8", "backslashreplace").decode(encoding or "utf-8")
