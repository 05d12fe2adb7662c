"""`pmlei simulate`: write a series from one of the models."""

import sys
from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from pmlei._cli.app import JsonFlag, new_app
from pmlei._cli.output import say_json
from pmlei._cli.parameters import Alpha, Lam, Phi, TailIndex, V, Weights, exact_parameters
from pmlei.base import check_whole
from pmlei.io._csv import write_text
from pmlei.models._names import MODELS, model_named

app = new_app("Simulate a series from a model, as CSV.")


@app.command()
def simulate(
    model: Annotated[str, Argument(help=f"One of {', '.join(MODELS)}.")],
    n: Annotated[int, Option("--n", "-n", help="The length of the series.")] = 8192,
    alpha: Alpha = None,
    lam: Lam = None,
    v: V = None,
    phi: Phi = None,
    tail_index: TailIndex = None,
    weights: Weights = None,
    seed: Annotated[int | None, Option(help="Makes the series repeatable.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Write CSV here.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Simulate a series, as in: pmlei simulate armax --alpha 1/2 -n 10000 --seed 1"""
    parameters = exact_parameters(
        alpha=alpha, lam=lam, v=v, phi=phi, tail_index=tail_index, weights=weights
    )
    chosen = model_named(model, parameters)
    x = chosen.simulate(n, rng=None if seed is None else check_whole("seed", seed, 0)).tolist()
    if output is not None:
        write_text(_as_csv(x), output)
    if as_json:
        say_json({"model": repr(chosen), "theta": chosen.theta, "seed": seed, "n": n, "x": x})
    elif output is None:
        sys.stdout.write(_as_csv(x))


def _as_csv(x: list[float]) -> str:
    return "\n".join(["x", *map(repr, x), ""])
