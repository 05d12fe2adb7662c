"""What a pandas or xarray object remembers of the file that it was read from."""

from collections.abc import Sequence
from typing import Any, Self

from pmlei.base._layout import Place, position
from pmlei.base._notes import Note

ORIGIN_KEY = "pmlei_origin"
GROUP_LEVEL = "group"
"""The name of the first level of an index that carries the groups."""


class Origin(str):
    """The file's name, kept in `attrs`. As text, it lets the object be saved like any other."""

    notes: tuple[Note, ...] = ()
    """What was assumed in reading."""
    ungrouped_notes: tuple[Note, ...] = ()
    """Notes that hold only if no groups are given."""
    lines: Sequence[int] = ()
    unit: str = "row"
    index: Any = None
    """The index that `lines` goes with."""

    @staticmethod
    def of(data: Any) -> "Origin | None":
        attributes = getattr(data, "attrs", None)
        origin = attributes.get(ORIGIN_KEY) if isinstance(attributes, dict) else None
        # A grid keeps the bare name, since NetCDF writers take no subclass of str.
        return (
            Origin(origin)
            if type(origin) is str
            else origin
            if isinstance(origin, Origin)
            else None
        )

    def place_for(self, index: Any) -> Place:
        """Rows are named by their lines for as long as they stand as they did in the file."""
        unmoved = self.index is not None and index is not None and self.index.equals(index)
        return self._line if unmoved else position

    def _line(self, row: int) -> str:
        return f"{self.unit} {self.lines[row]}"

    def __deepcopy__(self, memo: Any) -> Self:
        # pandas copies `attrs` at every operation.
        return self
