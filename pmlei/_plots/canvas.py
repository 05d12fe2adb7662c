"""What all plots share: axes, safe text and saving."""

from pathlib import Path

from matplotlib.axes import Axes
from matplotlib.backend_bases import FigureCanvasBase
from matplotlib.figure import Figure

from pmlei._errors import InputError
from pmlei._files.atomic import replace_whole

SIZE = (7.0, 4.3)
THETA_LABEL = "extremal index θ"


def axes_or_new(ax: Axes | None, size: tuple[float, float] = SIZE) -> Axes:
    """`ax`, or axes on a new pyplot figure, which notebooks and `plt.show()` display."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.figure(figsize=size, layout="constrained").add_subplot()


def offscreen_axes(size: tuple[float, float] = SIZE) -> Axes:
    """Axes on a figure that pyplot does not know of, for writing to a file."""
    return Figure(figsize=size, layout="constrained").add_subplot()


def plain(text: object) -> str:
    """A user's text, escaped so that matplotlib does not read it as mathematics."""
    return str(text).replace("$", r"\$")


def tidy(ax: Axes) -> None:
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25, linewidth=0.6)


def check_picture_path(path: Path) -> str:
    """The picture format that the name asks for."""
    kind = path.suffix.lower().removeprefix(".")
    if kind not in FigureCanvasBase.get_supported_filetypes():
        raise InputError(f"cannot tell the picture format of {path}: end it in .png, .pdf or .svg")
    return kind


def save(ax: Axes, path: Path) -> None:
    """Write the whole figure that holds `ax`."""
    kind, figure = check_picture_path(path), ax.figure.figure
    assert isinstance(figure, Figure)
    with replace_whole(path) as draft:
        figure.savefig(draft, format=kind, dpi=130)
