"""The printed and HTML forms of a result that is a few settings above a table."""

from abc import ABC, abstractmethod
from typing import Any

from pmlei.base import Note, format_notes, html_summary, text_summary

_MOST_ROWS_PRINTED = 30


class Tabulated(ABC):
    notes: tuple[Note, ...]

    @abstractmethod
    def to_frame(self, level: float = 0.95) -> Any: ...

    @abstractmethod
    def _heading(self) -> tuple[str, dict[str, str]]:
        """The title, and the rows of label and value."""

    def __str__(self) -> str:
        table = self.to_frame().reset_index()
        text = table.to_string(
            index=False, max_rows=_MOST_ROWS_PRINTED, float_format="{:.4f}".format, na_rep="none"
        )
        return "\n".join([text_summary(*self._heading()), text, *format_notes(self.notes)])

    def _repr_html_(self) -> str:
        return html_summary(*self._heading(), self.notes, self.to_frame())
