"""`pmlei study`: run the paper's Monte Carlo study, or one from a TOML file."""

import math
import sys
import tempfile
import time
from contextlib import redirect_stdout
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit, Option

from pmlei._cli.app import JsonFlag, new_app
from pmlei._cli.output import say, say_error, say_json
from pmlei.base import InputError, notes_only
from pmlei.io._csv import write_csv, write_text

if TYPE_CHECKING:
    from pmlei.studies import StudyResult

app = new_app("Run a Monte Carlo study: the paper's, or your own from a TOML file.")


@app.command()
def study(
    source: Annotated[str, Argument(metavar="paper|FILE", help="The word paper, or a TOML file.")],
    replicates: Annotated[int | None, Option(help="Series from each model.")] = None,
    seed: Annotated[int | None, Option(help="Draw other series.")] = None,
    workers: Annotated[int | None, Option(help="Processes; one for each core by default.")] = None,
    scheduler: Annotated[str | None, Option(help="The address of a Dask scheduler.")] = None,
    checkpoint: Annotated[Path | None, Option(help="Keep progress here, and resume.")] = None,
    output: Annotated[
        Path | None, Option("--output", "-o", help="A folder for the tables and figures.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a study, as in: pmlei study paper --replicates 200 --output results"""
    from pmlei.studies import Study
    from pmlei.studies._paper.design import paper_study

    given = {"replicates": replicates, "seed": seed}
    overrides = {name: value for name, value in given.items() if value is not None}
    is_paper, started = source == "paper", time.monotonic()
    # What the user's own functions print must not mix with the results.
    with redirect_stdout(sys.stderr), notes_only():
        chosen = paper_study(**overrides) if is_paper else Study.from_toml(source, **overrides)
        if output is not None:
            _prepare(output)
        try:
            result = chosen.run(workers=workers, scheduler=scheduler, checkpoint=checkpoint)
        except KeyboardInterrupt:
            advice = "Run it again to go on." if checkpoint else "--checkpoint FILE keeps progress."
            say_error(f"Interrupted. {advice}")
            raise Exit(130) from None
    seconds = time.monotonic() - started
    frames = {"results": result.to_frame(), "failures": result.failures()}
    text = str(result)
    if is_paper:
        frames["comparison"], text = _compare_with_paper(result)
    if output is not None:
        _write(output, result, frames, text, is_paper)
    if as_json:
        tables = {name: _records(frame) for name, frame in frames.items()}
        say_json({"study": result._title, "seconds": seconds, **tables})
    else:
        say(text)
    say_error(f"The study took {seconds:.1f} s.")


def _prepare(folder: Path) -> None:
    """Learn before the run, not after it, that the results could not be kept."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot use {folder} as a folder: {error.strerror or error}") from error


def _compare_with_paper(result: "StudyResult") -> tuple[Any, str]:
    import pandas as pd

    from pmlei.studies._paper.comparison import compare
    from pmlei.studies._paper.report import tables

    cells = compare(result.to_frame())
    failed = list(map(str, result._notes())) or ["No fit failed."]
    return pd.DataFrame(cells), "\n\n".join([f"Study of {result._title}.", *failed, tables(cells)])


def _write(
    folder: Path, result: "StudyResult", frames: dict[str, Any], text: str, is_paper: bool
) -> None:
    from pmlei._plots.study import draw_each
    from pmlei.io import write_figure
    from pmlei.studies._paper.report import figures

    for name, frame in frames.items():
        write_csv(frame, folder / f"{name}.csv")
    write_text(text + "\n", folder / ("tables.md" if is_paper else "summary.txt"))
    rows = frames["results"]
    for name, figure in figures(rows) if is_paper else draw_each(rows, level=result._level):
        write_figure(figure.axes[0], folder / f"{name}.png")


def _records(frame: Any) -> Any:
    """The rows as plain values. None stands for NaN and infinity."""
    return frame.astype(object).mask(frame.isna() | (frame == math.inf), None).to_dict("records")
