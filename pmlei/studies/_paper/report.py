"""The paper's tables as Markdown, and its figures."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import TYPE_CHECKING, Any

from pmlei.studies._paper.comparison import ERRORS, Cell
from pmlei.studies._paper.design import COMPARED, WITH_INTERVALS

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_KEY = (
    "Each cell has our value, then the published one. A ≠ marks two that differ by more than\n"
    f"rounding plus {ERRORS} Monte Carlo errors of the difference."
)
_TITLES = {
    1: "Table 1: minimal mean squared error × 10³",
    2: "Table 2: coverage of 95% intervals, Berghaus and Bücher's estimator",
    3: "Table 3: coverage of 95% intervals, Northrop's estimator",
}


def tables(cells: list[Cell]) -> str:
    parts = [_KEY]
    for number, title in _TITLES.items():
        own = [cell for cell in cells if cell.table == number]
        grid = _mse_grid(own) if number == 1 else _coverage_grid(own)
        agreeing = sum(cell.agrees for cell in own)
        parts += [f"### {title}", grid, f"{agreeing} of {len(own)} cells agree."]
    return "\n\n".join(parts)


def figures(frame: Any) -> Iterator[tuple[str, "Figure"]]:
    """Each figure with its statistic. The paper has no variance estimates for the copula."""
    from pmlei._plots.study import draw_each

    draw = partial(draw_each, level=0.95, x_label="block size b")
    yield from draw(frame[frame["estimator"].isin(COMPARED)], ("mse", "squared_bias", "variance"))
    wanted = frame["estimator"].isin(WITH_INTERVALS) & ~frame["model"].str.startswith("Clayton")
    yield from draw(frame[wanted], ("variance_mse", "variance_bias"))


def _mse_grid(cells: list[Cell]) -> str:
    def row(cell: Cell) -> tuple[str, str]:
        return cell.model + ("" if cell.statistic == "mse" else ", unclipped"), f"{cell.theta:g}"

    return _grid(cells, ("model", "θ"), row, lambda cell: cell.estimator)


def _coverage_grid(cells: list[Cell]) -> str:
    def row(cell: Cell) -> tuple[str, str]:
        return cell.estimator.split()[1], str(cell.block_size)

    def column(cell: Cell) -> str:
        return f"{cell.model.split()[0]} θ={cell.theta:g}"

    return _grid(cells, ("blocks", "b"), row, column)


def _grid(
    cells: list[Cell],
    corner: tuple[str, str],
    row_of: Callable[[Cell], tuple[str, str]],
    column_of: Callable[[Cell], str],
) -> str:
    """A Markdown table, padded so that it reads well in a terminal too."""
    texts = {
        (row_of(c), column_of(c)): f"{c.ours:.2f} {'/' if c.agrees else '≠'} {c.published:.2f}"
        for c in cells
    }
    rows, columns = (list(dict.fromkeys(keys)) for keys in zip(*texts, strict=True))
    lines = [[*corner, *columns]]
    lines += [[*row, *(texts.get((row, column), "") for column in columns)] for row in rows]
    widths = [max(3, *map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    return "\n".join(f"| {' | '.join(map(str.ljust, line, widths))} |" for line in lines)
