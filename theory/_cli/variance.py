"""`pmlei variance`: θ and the asymptotic variances of a model."""

from dataclasses import asdict
from functools import partial
from typing import Annotated

import theory
from pmlei._cli.shared import (
    OUTPUT,
    JsonFlag,
    ModelFlags,
    exact_parameters,
    new_app,
    option,
    say,
    say_json,
    with_option_groups,
)
from pmlei.base import check_whole, notes_only, reporting
from theory._cli import laws

app = new_app("Compute θ and the asymptotic variances of a model.")
_accuracy = partial(option, group="Route and accuracy")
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
    seed: laws.SeedOption = 0,
    steps: Annotated[bool, _output("", "Show the symbolic derivation.", "--steps")] = False,
    latex: Annotated[bool, _output("", "Write LaTeX.", "--latex")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Compute θ and the asymptotic variances, as in: pmlei variance garch --alpha 0.1 --beta 0.85

    For armax without --alpha, or ar1 without --phi, the result is a formula.
    """
    chosen = laws.law_named(law, exact_parameters(parameters), symbols=True)
    with notes_only(), reporting("Paths") as report:
        result = theory.asymptotic_variance(
            chosen,
            **asdict(target),
            route=route,
            digits=digits,
            standard_error=standard_error,
            rng=check_whole("seed", seed, 0),
            progress=report,
        )
    parts = {"steps": result.steps(latex=latex)} if steps else {}
    if latex:
        parts["latex"] = result.latex()
    if as_json:
        say_json(result.to_dict() | parts)
    else:
        say("\n\n".join(parts.values() if latex else [*parts.values(), str(result)]))
