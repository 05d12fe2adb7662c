"""The options that say what to report, and where."""

from dataclasses import dataclass
from pathlib import Path
from typing import Annotated

from pmlei._cli.estimate.source import option
from pmlei._cli.output import JsonFlag
from pmlei._errors import InputError
from pmlei._files.write_netcdf import check_netcdf_writer
from pmlei._series.arguments import check_probability


@dataclass(frozen=True, kw_only=True)
class Outputs:
    level: Annotated[float, option("P", "The confidence level. Default: 0.95.")] = 0.95
    interval: Annotated[
        str | None, option("KIND", "Such as normal, log or likelihood, by method.")
    ] = None
    plot: Annotated[Path | None, option("FILE", "Draw the result: .png, .pdf or .svg.")] = None
    output: Annotated[
        Path | None, option("FILE", "Write the result: .csv or .nc.", "--output", "-o")
    ] = None
    as_json: JsonFlag = False

    def check(self, data_file: str | None) -> None:
        """Refuse now what would otherwise fail after a long run, or destroy the data."""
        check_probability("--level", self.level)
        if self.plot is not None:
            from pmlei._plots.canvas import check_picture_path

            check_picture_path(self.plot)
        if self.output is not None and self.output.suffix.lower() not in (".csv", ".nc"):
            raise InputError(f"cannot tell the format of {self.output}: end it in .csv or .nc")
        if self.output is not None and self.output.suffix.lower() == ".nc":
            check_netcdf_writer()
        for path in filter(None, (self.plot, self.output)):
            if not path.parent.is_dir():
                raise InputError(f"cannot write {path}: there is no folder {path.parent}")
            if data_file is not None and path.resolve() == Path(data_file).resolve():
                raise InputError(f"writing {path} would replace the data")
