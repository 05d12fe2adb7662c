"""Pick a column, a sheet or a variable as the user named it."""

from collections.abc import Sequence

from pmlei.base import InputError
from pmlei.base._display import listed


def choose(wanted: str, names: Sequence[str], kind: str, argument: str) -> int:
    """Which of `names` is meant: by its exact name, in any letter case, or by position from 1."""
    for same in (str, lambda name: " ".join(name.casefold().split())):
        found = [i for i, name in enumerate(names) if same(name) == same(wanted)]
        if len(found) == 1:
            return found[0]
        if found:
            positions = " or ".join(str(i + 1) for i in found)
            raise InputError(
                f"several {kind}s are named {wanted!r}: give a position, {positions}",
                argument=argument,
            )
    if wanted.isdecimal() and len(wanted) < 10 and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    others = listed([name or str(i + 1) for i, name in enumerate(names)])
    raise InputError(
        f"there is no {kind} {wanted!r}" + f", only {others}" * bool(names), argument=argument
    )
