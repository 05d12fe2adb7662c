"""Put cases to both sides, and gather the rows."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial

import pmlei
from crosscheck._references.base import Case
from crosscheck._report.report import Report
from crosscheck._report.rows import Answer, Row, judge
from pmlei.base import Note

Progress = Callable[[int, int], None]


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
        reference, sample, arguments = case
        answer = ask(case)
        ours = partial(reference.ours, sample, arguments)
        rows += judge(ours, answer, reference=reference.name, sample=sample, arguments=arguments)
        if answer.versions:
            versions.setdefault(answer.source, {}).update(answer.versions)
        if progress is not None:
            progress(done, len(cases))
    return Report(tuple(rows), versions, tuple(notes))
