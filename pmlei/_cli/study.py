"""`pmlei study`: run the paper's Monte Carlo study or one from a file, or show a checkpoint."""

import sys
import tempfile
import time
import zipfile
from contextlib import redirect_stdout
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Argument, Exit

import pmlei
from pmlei._cli.app import OUTPUT, JsonFlag, new_app, option
from pmlei._cli.output import say, say_error, say_json
from pmlei.base import ArgumentError, InputError, notes_only

if TYPE_CHECKING:
    from pmlei.studies import StudyResult

app = new_app("Run a Monte Carlo study: the paper's, or your own from a TOML file.")

_design = partial(option, group="Design")
_running = partial(option, group="Running")
_SOURCE = "The word paper, a study file (TOML), or a checkpoint, to show what it holds."


@app.command()
def study(
    source: Annotated[str, Argument(metavar="paper|FILE", help=_SOURCE)],
    replicates: Annotated[
        int | None,
        _design("N", "The number of series from each model. Default: the file's, or 10,000."),
    ] = None,
    seed: Annotated[
        int | None, _design("N", "The seed of the series. Default: the file's, or 0.")
    ] = None,
    workers: Annotated[
        int | None, _running("N", "The number of processes. Default: one for each core.")
    ] = None,
    scheduler: Annotated[
        str | None, _running("ADDRESS", "Run on the Dask cluster with this scheduler.")
    ] = None,
    checkpoint: Annotated[
        Path | None, _running("FILE", "Save progress in this file, and resume from it.")
    ] = None,
    output: Annotated[
        Path | None,
        option("FOLDER", "Write the tables and figures here.", "--output", "-o", group=OUTPUT),
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Run a study, as in: pmlei study paper --replicates 200 --output results"""
    settings = _given(replicates=replicates, seed=seed)
    running = _given(workers=workers, scheduler=scheduler, checkpoint=checkpoint)
    is_checkpoint = source != "paper" and (source.endswith(".npz") or zipfile.is_zipfile(source))
    started = time.monotonic()
    # What the user's own functions print must not mix with the results.
    with redirect_stdout(sys.stderr), notes_only():
        if is_checkpoint:
            for name in settings | running:
                raise ArgumentError.of(name, "does not apply to a checkpoint, which is only read")
            result = pmlei.studies.StudyResult.from_checkpoint(source)
        else:
            result = _run(source, settings, running, output)
    seconds = time.monotonic() - started
    try:
        if output is not None:
            result.save(output)
    finally:
        # A long run is not lost for want of a file.
        if as_json:
            say_json(result.to_dict() | {"seconds": seconds})
        else:
            say(result)
    if not is_checkpoint:
        say_error(f"The study took {seconds:.1f} s.")


def _given(**options: Any) -> dict[str, Any]:
    return {name: value for name, value in options.items() if value is not None}


def _run(
    source: str, settings: dict[str, Any], running: dict[str, Any], output: Path | None
) -> "StudyResult":
    if source == "paper":
        chosen = pmlei.studies.paper_study(**settings)
    else:
        chosen = pmlei.studies.Study.from_toml(source, **settings)
    if output is not None:
        _check_folder(output)
    try:
        return chosen.run(**running)
    except KeyboardInterrupt:
        kept = "checkpoint" in running
        advice = "Run it again to go on." if kept else "--checkpoint FILE keeps progress."
        say_error(f"Interrupted. {advice}")
        raise Exit(130) from None


def _check_folder(folder: Path) -> None:
    """Learn before the run, not after it, that the results could not be kept."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError as error:
        raise InputError(f"cannot use {folder} as a folder: {error.strerror or error}") from error
