"""`--method all`: every estimator on one series."""

import math
from typing import Any

from pmlei._cli.estimate.outputs import Outputs
from pmlei._cli.estimate.reporting import about, heading, record_of, say_table, write_table
from pmlei._cli.estimate.running import fit_one, for_the_command, takes
from pmlei._cli.output import say_json
from pmlei._errors import InputError, Note
from pmlei._estimators.registry import FUNCTIONS
from pmlei._series.series import Series

_NUMBERS = ("theta", "se", "low", "high", "n", "block_size", "threshold")


def compare_methods(series: Series, given: dict[str, Any], outputs: Outputs) -> None:
    import pandas as pd

    records, notes = _fit_each(series, given, outputs)
    rows = [
        {key: math.nan if record.get(key) is None else record[key] for key in _NUMBERS}
        | {"reason": record["reason"], "notes": " ".join(record["notes"])}
        for record in records
    ]
    frame = pd.DataFrame(rows, index=pd.Index(list(FUNCTIONS), name="method"))
    title = f"{heading(series)}, {100 * outputs.level:g}% intervals"
    if outputs.output is not None:
        write_table(frame, outputs.output)
    if outputs.plot is not None:
        from pmlei._cli.estimate.plotting import plot_table

        plot_table(frame, title, outputs)
    if outputs.as_json:
        say_json(about(series) | {"n": series.n, "level": outputs.level, "estimates": records})
    else:
        say_table(title, frame, notes)


def _fit_each(
    series: Series, given: dict[str, Any], outputs: Outputs
) -> tuple[list[dict[str, Any]], list[Note]]:
    """Each method gets the options that it takes. One that fails gives its reason."""
    records: list[dict[str, Any]] = []
    concerned: dict[Note, list[str]] = {}
    for method in FUNCTIONS:
        own = {name: value for name, value in given.items() if takes(method, name)}
        try:
            fit = fit_one(method, series, own, outputs.interval)
        except InputError as error:
            empty = dict.fromkeys(_NUMBERS[:4]) | {"n": series.n, "method": method, "notes": []}
            records.append(empty | {"reason": for_the_command(str(error))})
            continue
        records.append(record_of(fit, outputs) | {"reason": ""})
        for note in fit.notes:
            concerned.setdefault(note, []).append(method)
    # An option that fails wherever it goes is a mistake, and not one method's weakness.
    for name in ("x", *given):
        reasons = [record["reason"] for record in records if takes(record["method"], name)]
        if all(reasons):
            raise InputError(reasons[0])
    return records, [
        note if note in series.notes else Note(f"{', '.join(methods)}: {note}", note.warning)
        for note, methods in concerned.items()
    ]
