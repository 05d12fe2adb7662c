"""`pmlei diagnose`: one figure to judge a series from."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

import pmlei
from pmlei._cli.app import OUTPUT, JsonFlag, length_of, new_app, option
from pmlei._cli.option_groups import with_option_groups
from pmlei._cli.output import say, say_json
from pmlei._cli.outputs import check_destinations, save_plot
from pmlei._cli.source import Source
from pmlei.base import check_probability, notes_only

_tuning = partial(option, group="Tuning (from the data if left out)")
_output = partial(option, group=OUTPUT)

app = new_app("Judge a series: its clusters, paths, extremogram and cluster sizes.")


@app.command()
@with_option_groups
def diagnose(
    *,
    plot: Annotated[Path | None, _output("FILE", "Draw the figure: .png, .pdf or .svg.")] = None,
    level: Annotated[float, _output("P", "The confidence level. Default: 0.95.")] = 0.95,
    as_json: JsonFlag = False,
    source: Source,
    threshold: Annotated[
        float | None, _tuning("U", "The threshold of the clusters and the extremogram.")
    ] = None,
    quantile: Annotated[float | None, _tuning("P", "That threshold as a quantile.")] = None,
    run_length: Annotated[
        str | None, _tuning("N|TIME", "The run without an exceedance that ends a cluster.")
    ] = None,
    block_size: Annotated[
        str | None, _tuning("N|TIME", "The blocks behind the cluster sizes.", "--block-size", "-b")
    ] = None,
    max_lag: Annotated[str | None, _tuning("N|TIME", "The extremogram's longest lag.")] = None,
) -> None:
    """Judge a series from one figure, as in: pmlei diagnose flow.csv --plot flow.png"""
    check_probability("level", level)
    check_destinations(source.file, plot=plot)
    typed = {"run_length": run_length, "block_size": block_size, "max_lag": max_lag}
    lengths: dict[str, Any] = {
        name: length_of(text) for name, text in typed.items() if text is not None
    }
    with notes_only():
        found = pmlei.diagnose(source.sample(), threshold=threshold, quantile=quantile, **lengths)
    save_plot(lambda: found.plot(level=level), plot)
    if as_json:
        say_json(found.to_dict(level))
    else:
        say(found.summary(level))
        say("Add --plot FILE to draw the figure." if plot is None else f"The figure is in {plot}.")
