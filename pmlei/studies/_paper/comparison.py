"""Each published value beside ours."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

from pmlei.studies._paper import published
from pmlei.studies._paper.design import COMPARED, REPLICATES

ERRORS = 3
"""How many standard errors of the difference two values may lie apart, and still agree."""
_ROUNDING = 0.005


class Cell(NamedTuple):
    table: int
    model: str
    theta: float
    estimator: str
    statistic: str
    block_size: int
    """In Table 1, where our minimum lies."""
    ours: float
    se: float
    published: float
    agrees: bool


def compare(frame: Any) -> list[Cell]:
    """The cells of Tables 1 to 3, from a study's table. Rows that it lacks are passed over."""
    curves = dict(iter(frame.groupby(["model", "estimator"])))
    return [*_minimal_mse(curves), *_coverage(curves)]


def _minimal_mse(curves: dict[tuple[str, str], Any]) -> Iterator[Cell]:
    clipped = {
        (model, estimator): value
        for model, values in published.MINIMAL_MSE.items()
        for estimator, value in zip(COMPARED, values, strict=True)
    }
    for statistic, cells in (("mse", clipped), ("unclipped_mse", published.MINIMAL_UNCLIPPED_MSE)):
        for key, value in cells.items():
            if key in curves:
                row = curves[key].sort_values(statistic).iloc[0]
                ours, se = 1000 * row[statistic], 1000 * row[f"{statistic}_se"]
                yield _cell(1, row, statistic, ours, se, value, spread=se * math.sqrt(row["fits"]))


def _coverage(curves: dict[tuple[str, str], Any]) -> Iterator[Cell]:
    for estimator, by_size in published.COVERAGE.items():
        table = 2 if estimator.startswith("B") else 3
        for size, values in by_size.items():
            for model, value in zip(published.COVERAGE_MODELS, values, strict=True):
                if (curve := curves.get((model, estimator))) is not None:
                    row = curve[curve["tuning"] == size].iloc[0]
                    ours, se = row["coverage"], row["coverage_se"]
                    # Pooled, since a short run may well give 0 or 1, and an error of 0.
                    share = (ours * row["fits"] + value * REPLICATES) / (row["fits"] + REPLICATES)
                    spread = math.sqrt(share * (1 - share))
                    yield _cell(table, row, "coverage", ours, se, value, spread=spread)


def _cell(
    table: int, row: Any, statistic: str, ours: float, se: float, value: float, *, spread: float
) -> Cell:
    """`spread` is the standard deviation of one replicate, in our run and in the paper's."""
    error = spread * math.sqrt(1 / max(row["fits"], 1) + 1 / REPLICATES)
    agrees = bool(abs(ours - value) <= _ROUNDING + ERRORS * error)
    labels = row["model"], float(row["theta"]), row["estimator"], statistic, int(row["tuning"])
    return Cell(table, *labels, float(ours), float(se), value, agrees)
