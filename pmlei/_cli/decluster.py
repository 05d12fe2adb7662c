"""`pmlei decluster`."""

from functools import partial
from pathlib import Path
from typing import Annotated

import pmlei
from pmlei._cli.app import OUTPUT, JsonFlag, length_of, new_app, option
from pmlei._cli.option_groups import with_option_groups
from pmlei._cli.output import say, say_json
from pmlei._cli.outputs import check_destinations
from pmlei._cli.source import Source
from pmlei.base import notes_only

_clusters = partial(option, group="The clusters")

app = new_app("Group the extremes of a series into clusters, and save them.")


@app.command()
@with_option_groups
def decluster(
    *,
    threshold: Annotated[
        float | None, _clusters("U", "The threshold, on the scale of the data.")
    ] = None,
    quantile: Annotated[
        float | None, _clusters("P", "The threshold as a quantile. Default: 0.95.")
    ] = None,
    run_length: Annotated[
        str | None,
        _clusters("N|TIME", "The lull that ends a cluster, such as 3 or 48h. Default: from θ."),
    ] = None,
    theta: Annotated[
        float | None, _clusters("NUMBER", "The θ that sets the run length. Default: from the data.")
    ] = None,
    lower_threshold: Annotated[
        float | None, _clusters("U", "A second, less extreme threshold.")
    ] = None,
    lower_run_length: Annotated[
        str, _clusters("N|TIME", "The run below it that ends a cluster. Default: 1.")
    ] = "1",
    output: Annotated[
        Path | None,
        option(
            "FILE", "Write a row for each cluster: .csv or .nc.", "--output", "-o", group=OUTPUT
        ),
    ] = None,
    as_json: JsonFlag = False,
    source: Source,
) -> None:
    """List the clusters, as in: pmlei decluster flow.csv --run-length 3d --output floods.csv"""
    check_destinations(source.file, table=output)
    series = source.sample()
    with notes_only():
        clusters = pmlei.decluster(
            series,
            threshold=threshold,
            quantile=quantile,
            run_length=None if run_length is None else length_of(run_length),
            theta=theta,
            lower_threshold=lower_threshold,
            lower_run_length=length_of(lower_run_length),
        )
    if output is not None:
        pmlei.io.write_table(clusters.to_frame(), output)
    if as_json:
        say_json({"series": series.name, "tail": series.tail} | clusters.to_dict())
    else:
        say(f"Series: {series.name or 'unnamed'}, {series.tail} tail\n{clusters}")
