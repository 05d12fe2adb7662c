"""Name an argument as the reader of a message would type it: in Python, or as a flag."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

Speller = Callable[[str, Any], str | None]
"""From an argument and its value (or None), to the spelling, or None to keep Python's."""

_speller = ContextVar[Speller | None]("speller", default=None)


def spell(argument: str, value: Any = None) -> str:
    """An argument, with its value if one is given, for use in a message.

    Under the command this is the flag, such as `--missing drop`. So call it when the message is
    made, and not when its module is imported.

    Examples
    --------
    >>> print(spell("block_size"), spell("missing", "drop"))
    block_size missing="drop"
    """
    speller = _speller.get()
    if speller is not None and (spelled := speller(argument, value)):
        return spelled
    if value is None:
        return argument
    return f'{argument}="{value}"' if isinstance(value, str) else f"{argument}={value}"


@contextmanager
def spelling(speller: Speller | None) -> Iterator[None]:
    """Spell arguments in another way, in the calling thread."""
    token = _speller.set(speller)
    try:
        yield
    finally:
        _speller.reset(token)
