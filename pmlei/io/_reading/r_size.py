"""Count what an R file holds before rdata, which has no limits, builds it in memory."""

from collections.abc import Iterator
from contextlib import suppress
from struct import Struct
from struct import error as StructError
from typing import Any

from pmlei.io._reading.formats import R_WORKSPACE
from pmlei.io._reading.limits import check_cells, check_r_strings

_INTEGER = Struct(">i")
# Types of item in R's serialization. A vector gives its length, then this many bytes for each
# element. The elements of a character vector or a list follow as items of their own.
_STRING, _CHARACTER_VECTOR, _LIST, _BYTE_CODE = 9, 16, 19, 21
_ELEMENT_BYTES = {7: 1, 8: 1, 9: 1, 10: 4, 13: 4, 14: 8, 15: 16, 16: 0, 19: 0, 20: 0, 24: 1}
# An environment has a flag, and a namespace a zero and a length.
_OTHER_BYTES = {4: 4, 249: 8}


def check_r_size(content: bytes) -> None:
    start = 5 if content.startswith(R_WORKSPACE) else 0
    if not content.startswith(b"X", start):
        # As text, each value takes a line, and rdata makes a Python object of each.
        check_cells(content.count(b"\n"))
        check_r_strings(content.count(b"\n262153\n"))
        return
    cells = strings = 0
    # The parser reports a file that is cut short.
    with suppress(StructError):
        for kind, length in _vectors(content, start + 2):
            strings += length * (kind in (_CHARACTER_VECTOR, _LIST))
            cells += length
            check_r_strings(strings)
            check_cells(cells)


def checked_constructors() -> dict[bytes, Any]:
    """R stores the likes of 1:1e9 in three numbers, which rdata would expand."""
    from rdata.parser import DEFAULT_ALTREP_MAP

    cells = 0

    def checked(construct: Any) -> Any:
        def expand(state: Any) -> Any:
            nonlocal cells
            check_cells(cells := cells + int(state.value[0]))
            return construct(state)

        return expand

    return {
        name: checked(construct) if name.startswith(b"compact") else construct
        for name, construct in DEFAULT_ALTREP_MAP.items()
    }


def _vectors(content: bytes, at: int) -> Iterator[tuple[int, int]]:
    """The type and length of each vector, up to any compiled function."""
    (version,), at = _INTEGER.unpack_from(content, at), at + 12
    if version == 3:
        at += 4 + max(0, _INTEGER.unpack_from(content, at)[0])
    while at + 4 <= len(content) and (kind := content[at + 3]) != _BYTE_CODE:
        at += 4 + _OTHER_BYTES.get(kind, 0)
        if kind in _ELEMENT_BYTES:
            length = max(0, _INTEGER.unpack_from(content, at)[0])
            at += 4 + length * _ELEMENT_BYTES[kind]
            if kind != _STRING:
                yield kind, length
