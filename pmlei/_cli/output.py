"""Printing. Results go to standard output, and all else to standard error.

Text is written as it is, so a name such as `[red]` is never read as markup.
"""

import codecs
import json
import re
import sys
import unicodedata
from typing import Any

from pmlei.base import json_ready

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")
_SPELLED_OUT = "pmlei.spelled_out"
_SYMBOLS = {
    "√": "sqrt ",
    "≤": "<=",
    "≥": ">=",
    "−": "-",
    "–": "-",
    "×": "x",
    "±": "+-",
    "²": "^2",
    "⁴": "^4",
    "\u0302": "-hat",
}


def say(text: object) -> None:
    print(_printable(text))


def say_error(text: object) -> None:
    print(_printable(text), file=sys.stderr)


def say_json(value: dict[str, Any]) -> None:
    print(json.dumps(json_ready(value), allow_nan=False, indent=2))


def accept_any_letter() -> None:
    """Let the standard streams spell out what their encoding lacks, whoever writes to them."""
    codecs.register_error(_SPELLED_OUT, _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=_SPELLED_OUT)


def _spell_out(error: Any) -> tuple[str, int]:
    letter = error.object[error.start]
    name = unicodedata.name(letter, "")
    word = (
        name.split()[3].lower() if name.startswith("GREEK SMALL LETTER") else _SYMBOLS.get(letter)
    )
    return word or letter.encode("ascii", "backslashreplace").decode(), error.start + 1


def _printable(text: object) -> str:
    """Escape codes from a user's file are shown, and not sent to the terminal."""
    return _CONTROL_CHARACTERS.sub(lambda found: repr(found[0])[1:-1], str(text))
