"""`pmlei verify`: check a built-in law against simulation."""

from pathlib import Path
from typing import Annotated, Any

from typer import Exit, Option

import theory
from pmlei._cli.shared import (
    Alpha,
    JsonFlag,
    Lam,
    Phi,
    TailIndex,
    V,
    Weights,
    check_destinations,
    exact_parameters,
    new_app,
    save_plot,
    say,
    say_json,
)
from pmlei.base import InputError, notes_only, reporting
from pmlei.models._names import model_named
from theory._cli import laws

app = new_app("Check a model's asymptotic variances by simulation.")


@app.command()
def verify(
    law: laws.LawName,
    alpha: Alpha = None,
    lam: Lam = None,
    v: V = None,
    phi: Phi = None,
    tail_index: TailIndex = None,
    weights: Weights = None,
    model: Annotated[
        str | None,
        Option(help='Simulate this instead of the law\'s own model, such as "armax alpha=0.3".'),
    ] = None,
    block_size: Annotated[int | None, Option(help="b; 1024 or more if left out.")] = None,
    n_blocks: Annotated[int, Option(help="k, the blocks in each series.")] = 256,
    replicates: Annotated[int, Option(help="The number of series.")] = 400,
    seed: laws.SeedOption = 0,
    plot: Annotated[Path | None, Option(help="Write a picture here (.png, .pdf, .svg).")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Check the theory by simulation, as in: pmlei verify armax --alpha 1/2

    The exit status is 1 if the simulation contradicts the theory.
    """
    parameters = exact_parameters(
        alpha=alpha, lam=lam, v=v, phi=phi, tail_index=tail_index, weights=weights
    )
    chosen = laws.law_named(law, parameters, symbols=False)
    simulated = model_named(*((law, parameters) if model is None else _parse_model(model)))
    check_destinations(plot=plot)
    with notes_only(), reporting("Series") as report:
        result = theory.verify(
            chosen,
            simulated,
            block_size=block_size,
            n_blocks=n_blocks,
            replicates=replicates,
            rng=seed,
            progress=report,
        )
    if as_json:
        say_json(result.to_dict())
    else:
        say(result)
    save_plot(result.plot, plot)
    if not result.passed:
        raise Exit(1)


def _parse_model(text: str) -> tuple[str, dict[str, Any]]:
    name, *settings = text.split() or [""]
    pairs = [setting.partition("=") for setting in settings]
    if not all(sign for _, sign, _ in pairs):
        raise InputError(f'--model must look like "armax alpha=0.3", got {text!r}')
    return name, exact_parameters(**{key.replace("-", "_"): given for key, _, given in pairs})
