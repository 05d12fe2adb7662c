"""`pmlei variance`: θ and the asymptotic variances of a model."""

from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, cast

import theory
from pmlei._cli.shared import (
    OUTPUT,
    JsonFlag,
    ModelFlags,
    check_destinations,
    exact_parameters,
    model_class,
    new_app,
    option,
    save_plot,
    say,
    say_json,
    with_option_groups,
)
from pmlei.base import ArgumentError, check_whole, notes_only, reporting, spell
from theory._cli import laws

if TYPE_CHECKING:
    from theory._laws.law import Tail

app = new_app("Compute θ and the asymptotic variances of a model.")
_accuracy = partial(option, group="Route and accuracy")
_finite = partial(option, group="Finite block sizes")
_output = partial(option, group=OUTPUT)


@app.command()
@with_option_groups
def variance(
    law: laws.LawName,
    parameters: ModelFlags,
    target: laws.Target,
    route: Annotated[
        str | None,
        _accuracy("NAME", "symbolic, quadrature, monte-carlo or covariance. Default: the best."),
    ] = None,
    digits: Annotated[int | None, _accuracy("N", "Significant digits. Default: 10.")] = None,
    standard_error: Annotated[
        float, _accuracy("NUMBER", "The standard error of Monte Carlo. Default: 0.0003.")
    ] = 3e-4,
    n: Annotated[
        int | None,
        _finite(
            "N",
            "Also give the bias, MSE and best block size of pml for a series of this length.",
            "--n",
            "-n",
        ),
    ] = None,
    plot: Annotated[Path | None, _finite("FILE", "Draw them: .png, .pdf or .svg.")] = None,
    seed: laws.SeedOption = 0,
    steps: Annotated[bool, _output("", "Show the symbolic derivation.", "--steps")] = False,
    latex: Annotated[bool, _output("", "Write LaTeX.", "--latex")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Compute θ and the asymptotic variances, as in: pmlei variance garch --alpha 0.1 --beta 0.85

    For armax without --alpha, or ar1 without --phi, the result is a formula.
    """
    given, rng = exact_parameters(parameters), check_whole("seed", seed, 0)
    chosen = laws.law_named(law, given, symbols=n is None)
    if plot is not None and n is None:
        raise ArgumentError.of("plot", f"needs {spell('n')}, the length of the series")
    if n is not None and target.estimator != "pml":
        raise ArgumentError.of("n", f"gives the errors of pml, not of {target.estimator}")
    check_destinations(plot=plot)
    with notes_only(), reporting("Simulation") as report:
        result = theory.asymptotic_variance(
            chosen,
            **asdict(target),
            route=route,
            digits=digits,
            standard_error=standard_error,
            rng=rng,
            progress=report,
        )
        finite = (
            None
            if n is None
            else theory.finite_blocks(
                model_class(law, given)(**given),
                n,
                tail=cast("Tail", target.tail),
                theta=float(result.theta),
                rng=rng,
                progress=report,
            )
        )
    parts = {"steps": result.steps(latex=latex)} if steps else {}
    if latex:
        parts["latex"] = result.latex()
    if as_json:
        say_json(result.to_dict() | parts | ({"finite_blocks": finite.to_dict()} if finite else {}))
    else:
        shown = [parts.get("latex", result), finite, parts.get("steps")]
        say("\n\n".join(str(part) for part in shown if part is not None))
    if finite:
        save_plot(finite.plot, plot)
