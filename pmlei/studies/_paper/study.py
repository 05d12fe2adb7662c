"""The paper's study, and its result beside the published one."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar

from pmlei.base import format_notes, html_summary
from pmlei.studies._paper import design, report
from pmlei.studies._paper.comparison import compare
from pmlei.studies._result import StudyResult
from pmlei.studies._study import Study

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False, repr=False)
class PaperResult(StudyResult):
    """The outcome of `paper_study`. It prints Tables 1 to 3, and `save` adds the figures."""

    _TEXT_FILE: ClassVar[str] = "tables.md"

    def comparison(self) -> Any:
        """A DataFrame with a row for each cell of the tables.

        `ours` has the Monte Carlo error `se`, and `agrees` says whether `published` lies within
        rounding plus three errors of the difference. Mean squared errors are times 10³.
        """
        import pandas as pd

        return pd.DataFrame(compare(self.to_frame()))

    def __str__(self) -> str:
        notes = format_notes(self.notes) or ["No fit failed."]
        tables = report.tables(compare(self.to_frame()))
        return "\n\n".join([f"Study of {self._outline}.", tables, *notes])

    def _repr_html_(self) -> str:
        title = f"Study of {self._outline}, beside the paper's tables"
        return html_summary(title, {}, self.notes, self.comparison())

    def _tables(self) -> dict[str, Any]:
        return super()._tables() | {"comparison": self.comparison()}

    def _figures(self) -> Iterator[tuple[str, "Figure"]]:
        return report.figures(self.to_frame())


def paper_study(*, replicates: int = design.REPLICATES, seed: int = 0) -> Study:
    """The study in Section 7 of Berghaus and Bücher (2018): 17 models and 8 estimators.

    Parameters
    ----------
    replicates : int
        The number of series from each model. The default is the paper's, and takes minutes.
    seed : int
        Another seed draws other series.

    Returns
    -------
    Study
        Its `run` returns a `PaperResult`.

    Examples
    --------
    >>> from pmlei import studies
    >>> cells = studies.paper_study(replicates=2).run(workers=1).comparison()
    >>> cells[["model", "estimator", "published"]].to_numpy()[0].tolist()
    ['ARMAX 0.75', 'B sliding', 0.91]
    """
    settings: dict[str, Any] = {
        "tuning": design.BLOCK_SIZES,
        "replicates": replicates,
        "seed": seed,
    }
    study = Study(design.MODELS, design.estimators(), n=8192, **settings)
    study._result_type = PaperResult
    return study
