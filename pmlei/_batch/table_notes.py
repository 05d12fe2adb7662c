"""Notes on a whole table of results. They are kept in `attrs` as text, which any format saves."""

from collections.abc import Iterable

from pmlei.base import Note


def as_attributes(notes: Iterable[Note]) -> dict[str, str]:
    """The "warnings" and the other "notes", each on a line of its own, if there are any."""
    lines: dict[str, list[str]] = {}
    for note in notes:
        lines.setdefault("warnings" if note.warning else "notes", []).append(
            " ".join(note.splitlines())
        )
    return {kind: "\n".join(texts) for kind, texts in lines.items()}
