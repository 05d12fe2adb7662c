"""Put cases to both sides, and gather the rows."""

from collections.abc import Callable, Iterable, Sequence

import pmlei
from crosscheck._references.base import Case
from crosscheck._report.report import Report
from crosscheck._report.rows import Answer, Row
from pmlei.base import Note, Progress


def run_cases(
    cases: Sequence[Case],
    ask: Callable[[Case], Answer] = Case.ask_r,
    *,
    notes: Iterable[Note] = (),
    progress: Progress | None = None,
) -> Report:
    rows: list[Row] = []
    versions: dict[str, dict[str, str]] = {"ours": {"pmlei": pmlei.__version__}}
    for done, case in enumerate(cases, 1):
        answer = ask(case)
        rows += case.rows(answer)
        if answer.versions:
            versions.setdefault(answer.source, {}).update(answer.versions)
        if progress is not None:
            progress(done, len(cases))
    return Report(tuple(rows), versions, tuple(notes))
