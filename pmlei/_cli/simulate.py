"""`pmlei simulate`: write a series from one of the models."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument

from pmlei._cli.app import OUTPUT, JsonFlag, new_app, option
from pmlei._cli.option_groups import with_option_groups
from pmlei._cli.output import say_json
from pmlei._cli.parameters import MODEL_HELP, ModelFlags, exact_parameters
from pmlei.base import check_whole
from pmlei.io._csv import write_text
from pmlei.models._names import model_named

app = new_app("Simulate a series from a model, as CSV.")
_SERIES = "The series"


@app.command()
@with_option_groups
def simulate(
    model: Annotated[str, Argument(help=MODEL_HELP)],
    parameters: ModelFlags,
    n: Annotated[int, option("N", "Its length. Default: 8192.", "--n", "-n", group=_SERIES)] = 8192,
    seed: Annotated[
        int | None, option("N", "The same seed gives the same series.", "--seed", group=_SERIES)
    ] = None,
    output: Annotated[
        Path | None, option("FILE", "Write the CSV to this file.", "--output", "-o", group=OUTPUT)
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Simulate a series, as in: pmlei simulate armax --alpha 1/2 -n 10000 --seed 1"""
    chosen = model_named(model, exact_parameters(parameters))
    x = chosen.simulate(n, rng=None if seed is None else check_whole("seed", seed, 0)).tolist()
    if output is not None:
        write_text(_as_csv(x), output)
    if as_json:
        say_json({"model": repr(chosen), "theta": chosen.theta, "seed": seed, "n": n, "x": x})
    elif output is None:
        sys.stdout.write(_as_csv(x))


def _as_csv(x: list[float]) -> str:
    return "\n".join(["x", *map(repr, x), ""])
