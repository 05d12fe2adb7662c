"""Laws as they are typed. Their names and options are those of `pmlei simulate`."""

import inspect
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Option

import theory
from pmlei.base import InputError, check_choice
from pmlei.models._names import MODELS

if TYPE_CHECKING:
    from theory._laws.law import Law


LawName = Annotated[str, Argument(metavar="LAW", help=f"One of {', '.join(MODELS)}.")]
SeedOption = Annotated[int, Option(min=0, help="The seed of the simulation.")]

_MAY_BE_SYMBOLS = ("alpha", "phi")


def law_named(name: str, parameters: dict[str, Any], *, symbols: bool) -> "Law":
    """With `symbols`, a parameter that is left out stays a symbol if there is a closed form."""
    import sympy

    key = name.lower().replace("_", "-")
    check_choice("the law", key, MODELS)
    make = getattr(theory, key.replace("-", "_"))
    taken = inspect.signature(make).parameters
    if foreign := [given for given in parameters if given not in taken]:
        own = ", ".join(map(_flag, taken)) or "no parameter"
        raise InputError(f"{key} takes {own}, not {_flag(foreign[0])}")
    left_out = [n for n, p in taken.items() if n not in parameters and p.default is p.empty]
    if left_out and not (symbols and left_out[0] in _MAY_BE_SYMBOLS):
        raise InputError(f"{key} needs a value for {_flag(left_out[0])}")
    law: Law = make(**parameters, **{absent: sympy.Symbol(absent) for absent in left_out})
    return law


def _flag(name: str) -> str:
    return "--" + name.replace("_", "-")
