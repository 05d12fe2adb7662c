"""`pmlei crosscheck`: pmlei beside R, on a file or on the battery."""

import math
from functools import partial
from pathlib import Path
from typing import Annotated

from typer import Exit

from crosscheck._battery.random import random_cases
from crosscheck._battery.recorded import record, run_battery
from crosscheck._compare import TIME_LIMIT, plan
from crosscheck._r.doctor import doctor as diagnose
from crosscheck._run import run_cases
from pmlei._cli.shared import (
    JsonFlag,
    Source,
    new_app,
    option,
    say,
    say_error,
    say_json,
    with_option_groups,
)
from pmlei.base import InputError, check_whole, format_notes, reporting

app = new_app("Check that pmlei gives the numbers that R gives.")
_task = partial(option, group="Other tasks, in place of a file")
_tuning = partial(option, group="Tuning, with a file")
_output = partial(option, group="Output")


@app.command()
@with_option_groups
def crosscheck(
    source: Source,
    block_size: Annotated[
        int | None, _tuning("N", "The block size. Default: the square root of n.")
    ] = None,
    threshold: Annotated[
        float | None, _tuning("U", "The threshold, in place of --quantile.")
    ] = None,
    quantile: Annotated[
        float | None, _tuning("Q", "The threshold as a quantile. Default: 0.95.")
    ] = None,
    time_limit: Annotated[
        float | None,
        _tuning(
            "SECONDS",
            "Compare on the start of the series if exdex would need longer than this. "
            "Default: 60; inf for no limit.",
        ),
    ] = None,
    recorded: Annotated[
        bool, _task("", "Compare with R's recorded results, without running R.", "--recorded")
    ] = False,
    random: Annotated[int | None, _task("N", "Compare on N random series. Needs R.")] = None,
    seed: Annotated[int | None, _task("N", "The seed for --random. Default: 1.")] = None,
    record_to: Annotated[
        Path | None, _task("FILE", "Record R's results on the test series.", "--record")
    ] = None,
    doctor: Annotated[
        bool, _task("", "Say what R's set-up lacks, and how to mend it.", "--doctor")
    ] = False,
    strict: Annotated[
        bool, _output("", "Fail unless every number was checked.", "--strict")
    ] = False,
    every_row: Annotated[bool, _output("", "Print every row of a long report.", "--all")] = False,
    as_json: JsonFlag = False,
) -> None:
    """Compare pmlei with exdex and evd on FILE, or else on the test series that ship with pmlei.

    The first line is the verdict. The exit status is 1 on a mismatch, and if too little could be
    compared.
    """
    has_data = source.file is not None or source.example
    _check_one_task(
        {
            "a file": has_data,
            "--recorded": recorded,
            "--random": random is not None,
            "--record": record_to is not None,
            "--doctor": doctor,
        }
    )
    if not has_data and (
        source != Source() or {block_size, threshold, quantile, time_limit} != {None}
    ):
        raise InputError("the options that read or tune a series need a FILE, or --example")
    if seed is not None and random is None:
        raise InputError("--seed needs --random")
    if doctor:
        diagnosis = diagnose()
        say_json(diagnosis.to_dict()) if as_json else say(diagnosis)
        raise Exit(0 if diagnosis.ok else 1)
    if record_to is not None:
        with reporting("Recording") as progress:
            calls = record(record_to, progress)
        written = {"file": str(record_to), "calls": calls}
        say_json(written) if as_json else say(f"Recorded {calls:,} calls in {record_to}.")
        return
    with reporting("Comparing") as progress:
        if has_data:
            sample = source.sample()
            limit = {None: TIME_LIMIT, math.inf: None}.get(time_limit, time_limit)
            cases, notes = plan(sample, block_size, threshold, quantile, limit)
            for note in notes:
                if note.warning is not None:
                    say_error(*format_notes([note]))
            report = run_cases(cases, notes=(*sample.notes, *notes), progress=progress)
        elif random is not None:
            count, start = check_whole("random", random, 1), 1 if seed is None else seed
            report = run_cases(
                random_cases(count, check_whole("seed", start, 0)), progress=progress
            )
        else:
            report = run_battery(recorded, progress)
    say_json(report.to_dict()) if as_json else say(report.to_text(every_row=every_row))
    raise Exit(0 if report.passed and not (strict and report.n_unchecked) else 1)


def _check_one_task(tasks: dict[str, bool]) -> None:
    asked = [name for name, is_asked in tasks.items() if is_asked]
    if len(asked) > 1:
        raise InputError(f"{asked[0]} and {asked[1]} cannot be used together")
