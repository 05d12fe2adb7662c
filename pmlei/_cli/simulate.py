"""`pmlei simulate`: write a series from one of the models."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

from pmlei._cli.output import JsonFlag, new_app, say_json
from pmlei._cli.parameters import parse_fraction, parse_fractions
from pmlei._files.export import write_text
from pmlei._series.arguments import check_whole
from pmlei.models._names import MODELS, model_named

app = new_app("Simulate a series from a model, as CSV.")


def _parameter(text: str) -> Any:
    return Option(help=text, metavar="NUMBER", show_default=False)


@app.command()
def simulate(
    model: Annotated[str, Argument(help=f"One of {', '.join(MODELS)}.")],
    n: Annotated[int, Option("--n", "-n", help="The length of the series.")] = 8192,
    alpha: Annotated[str | None, _parameter("For armax.")] = None,
    lam: Annotated[str | None, _parameter("For arch and squared-arch.")] = None,
    v: Annotated[str | None, _parameter("For clayton-markov.")] = None,
    phi: Annotated[str | None, _parameter("For ar1.")] = None,
    tail_index: Annotated[str | None, _parameter("For ar1; 1, for Cauchy, if left out.")] = None,
    weights: Annotated[str | None, Option(help="For moving-maxima, such as 2,1.")] = None,
    seed: Annotated[int | None, Option(help="Makes the series repeatable.")] = None,
    output: Annotated[Path | None, Option("--output", "-o", help="Write CSV here.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Simulate a series, as in: pmlei simulate armax --alpha 1/2 -n 10000 --seed 1"""
    typed = {"alpha": alpha, "lam": lam, "v": v, "phi": phi, "tail_index": tail_index}
    parameters: dict[str, Any] = {
        name: float(parse_fraction(name, text)) for name, text in typed.items() if text is not None
    }
    if weights is not None:
        parameters["weights"] = [float(weight) for weight in parse_fractions("weights", weights)]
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
