"""What all plots share. matplotlib is loaded only when something is drawn."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.axes import Axes

FIGURE_SIZE = (7.0, 4.3)
THETA_LABEL = "extremal index θ"


def axes_or_new(ax: "Axes | None", size: tuple[float, float] = FIGURE_SIZE) -> "Axes":
    """`ax`, or axes on a new pyplot figure, which notebooks and `plt.show()` display."""
    if ax is not None:
        return ax
    import matplotlib.pyplot as plt

    return plt.figure(figsize=size, layout="constrained").add_subplot()


def plain_text(text: object) -> str:
    """A user's text, escaped so that matplotlib does not read it as mathematics."""
    return str(text).replace("$", r"\$")


def tidy_axes(ax: "Axes") -> None:
    """Give `ax` the look of pmlei's plots."""
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(alpha=0.25, linewidth=0.6)
