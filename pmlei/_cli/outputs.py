"""The options that say what to report, and where."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Annotated, Any

import pmlei
from pmlei._cli.app import OUTPUT, JsonFlag, option
from pmlei.base import InputError, check_probability
from pmlei.io._atomic import replaceable
from pmlei.io._figures import picture_format
from pmlei.io._results import table_format

_output = partial(option, group=OUTPUT)


@dataclass(frozen=True, kw_only=True)
class Outputs:
    level: Annotated[float, _output("P", "The confidence level. Default: 0.95.")] = 0.95
    interval: Annotated[
        str | None, _output("KIND", "The kind of interval, such as normal, log or likelihood.")
    ] = None
    plot: Annotated[Path | None, _output("FILE", "Draw the result: .png, .pdf or .svg.")] = None
    output: Annotated[
        Path | None, _output("FILE", "Write the result: .csv or .nc.", "--output", "-o")
    ] = None
    as_json: JsonFlag = False

    def check(self, data_file: str | None) -> None:
        check_probability("level", self.level)
        check_destinations(data_file, plot=self.plot, table=self.output)


def check_destinations(
    data_file: str | None = None, *, plot: Path | None = None, table: Path | None = None
) -> None:
    """Refuse now what would otherwise fail after a long run, or destroy the data."""
    for path, check_format in ((plot, picture_format), (table, table_format)):
        if path is None:
            continue
        check_format(path)
        if not path.parent.is_dir():
            raise InputError(f"cannot write {path}: there is no folder {path.parent}")
        if data_file is not None and path.resolve() == Path(data_file).resolve():
            raise InputError(f"writing {path} would replace the data")
        replaceable(path)


def save_plot(draw: Callable[[], Any], path: Path | None) -> None:
    """If a file was asked for, save the axes or figure that `draw` makes, without a window."""
    if path is None:
        return
    import matplotlib.pyplot as plt

    plt.switch_backend("agg")
    drawing = draw()
    pmlei.io.write_figure(drawing, path)
    plt.close(drawing.figure.figure)
