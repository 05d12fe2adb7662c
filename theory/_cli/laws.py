"""What `variance` and `verify` share: the model, its tail, and the estimator."""

from dataclasses import dataclass
from functools import partial
from typing import Annotated, Any

from typer import Argument

import theory
from pmlei import models
from pmlei._cli.shared import MODEL_HELP, model_class, option

LawName = Annotated[str, Argument(metavar="MODEL", help=MODEL_HELP)]
SIMULATION = "Simulation"
SeedOption = Annotated[int, option("N", "The seed. Default: 0.", "--seed", group=SIMULATION)]

# These take fractions and symbols, and give exact results.
_EXACT = {
    models.IID: "iid",
    models.ARMAX: "armax",
    models.MovingMaxima: "moving_maxima",
    models.AR1: "ar1",
}
_MAY_BE_SYMBOLS = {"armax": "alpha", "ar1": "phi"}
# The exact variance of more has thousands of digits.
_MOST_EXACT_WEIGHTS = 40
_target = partial(option, group="What is estimated, and how")


@dataclass(frozen=True, kw_only=True)
class Target:
    tail: Annotated[
        str, _target("TAIL", "Which extremes: upper, lower or absolute. Default: upper.")
    ] = "upper"
    estimator: Annotated[str, _target("NAME", "pml, cfg, madogram or root. Default: pml.")] = "pml"
    p: Annotated[float, _target("NUMBER", "The order of the root. Default: 2.", "--p")] = 2


def law_named(name: str, parameters: dict[str, Any], *, symbols: bool) -> Any:
    """A law or a model. With `symbols`, what is left out of a closed form stays a symbol."""
    import sympy

    free = _MAY_BE_SYMBOLS.get(name.lower()) if symbols else None
    kind = model_class(name, parameters, optional=[free] if free else [])
    if kind not in _EXACT or len(parameters.get("weights", ())) > _MOST_EXACT_WEIGHTS:
        return kind(**parameters)
    return getattr(theory, _EXACT[kind])(
        **({free: sympy.Symbol(free)} if free else {}) | parameters
    )
