"""Figures as picture files."""

import os
from pathlib import Path
from typing import Any

from pmlei.base import InputError
from pmlei.io._atomic import replace_whole


def picture_format(path: str | os.PathLike[str]) -> str:
    """The picture format that the name asks for."""
    from matplotlib.backend_bases import FigureCanvasBase

    kind = Path(path).suffix.lower().removeprefix(".")
    if kind not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"cannot tell the picture format of {path}: end it in .png, .pdf or .svg")
    return kind


def write_figure(drawing: Any, path: str | os.PathLike[str]) -> None:
    """Save a matplotlib figure, or the figure that holds some axes, whole or not at all."""
    kind = picture_format(path)
    with replace_whole(path) as draft:
        drawing.figure.figure.savefig(draft, format=kind, dpi=130)
