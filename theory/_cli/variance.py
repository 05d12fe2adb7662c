"""`pmlei variance`: the asymptotic variances of a built-in law."""

from typing import Annotated

from typer import Option

import theory
from pmlei._cli.shared import (
    Alpha,
    JsonFlag,
    Lam,
    Phi,
    TailIndex,
    V,
    Weights,
    exact_parameters,
    new_app,
    say,
    say_json,
)
from pmlei.base import notes_only, reporting
from theory._cli import laws

app = new_app("Compute θ and the asymptotic variances of a model.")


@app.command()
def variance(
    law: laws.LawName,
    alpha: Alpha = None,
    lam: Lam = None,
    v: V = None,
    phi: Phi = None,
    tail_index: TailIndex = None,
    weights: Weights = None,
    route: Annotated[
        str | None, Option(help="symbolic, quadrature, monte-carlo or covariance.")
    ] = None,
    digits: Annotated[int | None, Option(help="Significant digits; 10 if left out.")] = None,
    standard_error: Annotated[float, Option(help="The aim of Monte Carlo.")] = 3e-4,
    seed: laws.SeedOption = 0,
    steps: Annotated[bool, Option("--steps", help="Show the symbolic derivation.")] = False,
    latex: Annotated[bool, Option("--latex", help="Write LaTeX.")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Compute θ and the asymptotic variances, as in: pmlei variance armax --alpha 1/2

    If --alpha or --phi is left out, the result is a formula in it.
    """
    parameters = exact_parameters(
        alpha=alpha, lam=lam, v=v, phi=phi, tail_index=tail_index, weights=weights
    )
    chosen = laws.law_named(law, parameters, symbols=True)
    simulates = (route or chosen.routes[0]).lower().startswith("monte")
    with notes_only(), reporting("Paths", simulates) as report:
        result = theory.asymptotic_variance(
            chosen,
            route=route,
            digits=digits,
            standard_error=standard_error,
            rng=seed,
            progress=report,
        )
    parts = {"steps": result.steps(latex=latex)} if steps else {}
    if latex:
        parts["latex"] = result.latex()
    if as_json:
        say_json(result.to_dict() | parts)
    else:
        say("\n\n".join(parts.values() if latex else [*parts.values(), str(result)]))
