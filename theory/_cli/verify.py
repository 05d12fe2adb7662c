"""`pmlei verify`: check a model's law against simulation."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Exit

import theory
from pmlei._cli.shared import (
    OUTPUT,
    JsonFlag,
    ModelFlags,
    check_destinations,
    exact_parameters,
    model_class,
    model_described,
    new_app,
    option,
    save_plot,
    say,
    say_json,
    with_option_groups,
)
from pmlei.base import check_whole, notes_only, reporting
from theory._cli import laws

app = new_app("Check a model's asymptotic variances by simulation.")
# The status 2 is for bad input.
_STATUS = {"passed": 0, "failed": 1, "inconclusive": 3}
_simulation = partial(option, group=laws.SIMULATION)


@app.command()
@with_option_groups
def verify(
    law: laws.LawName,
    parameters: ModelFlags,
    target: laws.Target,
    model: Annotated[
        str | None,
        _simulation(
            "TEXT", 'Take the data from another model, such as "armax alpha=0.3".', "--model"
        ),
    ] = None,
    block_size: Annotated[
        int | None, _simulation("N", "The block size. Default: 1024 or more.")
    ] = None,
    n_blocks: Annotated[int, _simulation("N", "The blocks in each series. Default: 256.")] = 256,
    replicates: Annotated[int, _simulation("N", "The number of series. Default: 400.")] = 400,
    seed: laws.SeedOption = 0,
    plot: Annotated[
        Path | None, option("FILE", "Draw the result: .png, .pdf or .svg.", group=OUTPUT)
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Check the theory by simulation, as in: pmlei verify armax --alpha 1/2

    The exit status is 0 if the theory passed, 1 if it failed, and 3 if the simulation is
    inconclusive.
    """
    given = exact_parameters(parameters)
    chosen = laws.law_named(law, given, symbols=False)
    simulated = (
        model_class(law, given)(**given) if model is None else model_described("model", model)
    )
    check_destinations(plot=plot)
    with notes_only(), reporting("Series") as report:
        result = theory.verify(
            chosen,
            simulated,
            **asdict(target),
            block_size=block_size,
            n_blocks=n_blocks,
            replicates=replicates,
            rng=check_whole("seed", seed, 0),
            progress=report,
        )
    if as_json:
        say_json(result.to_dict())
    else:
        say(result)
    save_plot(result.plot, plot)
    raise Exit(_STATUS[result.verdict])
