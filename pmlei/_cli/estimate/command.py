"""The command itself."""

import math
from typing import Annotated

import pmlei
from pmlei._cli.estimate.grouping import with_option_groups
from pmlei._cli.estimate.loading import load_series
from pmlei._cli.estimate.source import Source, option
from pmlei._cli.output import JsonFlag, new_app, say, say_json
from pmlei._errors import notes_only

app = new_app("Estimate the extremal index of a series in a file.")


@app.command()
@with_option_groups
def estimate(
    source: Source,
    block_size: Annotated[int | None, option("N", "The length of a block.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Estimate the extremal index, as in: pmlei estimate --example"""
    series = load_series(source)
    with notes_only():
        fit = pmlei.pml(series, block_size or math.isqrt(series.n))
    if as_json:
        say_json(fit.to_dict())
    else:
        say(fit)
