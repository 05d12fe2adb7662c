"""The options that choose and tune the estimator."""

from dataclasses import dataclass
from typing import Annotated, Any

from pmlei._cli.estimate.source import option
from pmlei._estimators.registry import METHODS

DEFAULT, ALL = "estimate", "all"


def _switch(name: str, text: str) -> Any:
    return option("", text, f"--{name}/--no-{name}")


@dataclass(frozen=True, kw_only=True)
class Tuning:
    """Each field but `method` is the estimators' argument of that name, or None if not given."""

    method: Annotated[
        str,
        option("NAME", f"{DEFAULT} (default), {', '.join(METHODS)} or {ALL}.", "--method", "-m"),
    ] = DEFAULT
    block_size: Annotated[
        int | None,
        option(
            "N",
            "Default: chosen from the data; about √n for pml, rsf and robert.",
            "--block-size",
            "-b",
        ),
    ] = None
    threshold: Annotated[float | None, option("U", "For the threshold methods.")] = None
    quantile: Annotated[float | None, option("P", "In place of --threshold. Default: 0.95.")] = None
    variant: Annotated[str | None, option("NAME", "pml: bb, northrop or bb-shifted.")] = None
    blocks: Annotated[str | None, option("NAME", "pml, rsf: sliding or disjoint.")] = None
    bias: Annotated[str | None, option("NAME", "pml: full, rank, leave-out or none.")] = None
    variance: Annotated[str | None, option("NAME", "pml: paper, exdex, exdex-bb or stable.")] = None
    align: Annotated[str | None, option("start|end", "pml: where disjoint blocks start.")] = None
    tau: Annotated[float | None, option("LEVEL", "rsf: a fixed level.")] = None
    reduce_bias: Annotated[bool | None, _switch("reduce-bias", "rsf: subtract the bias.")] = None
    tau_range: Annotated[tuple[float, float] | None, option("LOW HIGH", "robert: levels.")] = None
    run_length: Annotated[int | None, option("N", "runs: values that end a cluster.")] = None
    lower_threshold: Annotated[float | None, option("U", "runs: a second threshold.")] = None
    lower_run_length: Annotated[int | None, option("N", "runs: its run length.")] = None
    k: Annotated[float | None, option("K", "kgaps: the run parameter.", "--k")] = None
    d: Annotated[float | None, option("D", "dgaps: the run parameter.", "--d")] = None
    censored: Annotated[bool | None, _switch("censored", "kgaps, dgaps: use the end gaps.")] = None
    information: Annotated[
        str | None, option("NAME", "suveges, kgaps, dgaps: observed or expected.")
    ] = None
    longest_gap: Annotated[
        int | None, option("N", "The most missing values that a time between exceedances spans.")
    ] = None
    max_iterations: Annotated[int | None, option("N", "iwls: the most fits to make.")] = None
    n_resamples: Annotated[
        int | None, option("N", "robert, intervals, iwls: the size of the bootstrap.")
    ] = None
    rng: Annotated[int | None, option("N", "The seed of the bootstrap.", "--seed")] = None
    clip: Annotated[bool | None, _switch("clip", "Keep results within [0, 1].")] = None
