"""From bytes to blocks of whole lines, whatever the encoding and the line ends."""

import codecs
import io
from collections.abc import Iterator
from typing import NamedTuple

from pmlei.base import InputError, Note, spell
from pmlei.io._reading.limits import check_cells, check_line
from pmlei.io._reading.options import ReadOptions

BLOCK_SIZE = 1 << 18

# The marks of UTF-32 come first, because one of them starts like that of UTF-16.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_FALLBACK = "cp1252"


class Text(NamedTuple):
    blocks: Iterator[str]
    """At least one. Each ends with a line feed."""
    last_block: str
    """Empty if there is only one."""
    last_line: int
    notes: tuple[Note, ...]


def decode(content: bytes, options: ReadOptions) -> Text:
    """The text below the lines to skip. It is never held whole, to save memory."""
    marked, skip = _marked_encoding(content), options.skip or 0
    encoding = options.encoding or marked
    if encoding and marked and marked.startswith(codecs.lookup(encoding).name):
        encoding = marked  # Without a byte-order mark, UTF-16 needs its byte order.
    try:
        return _survey(content, encoding or "utf-8", "strict", skip)
    except UnicodeError as error:
        if encoding:
            reason = getattr(error, "reason", error)
            raise InputError(
                f"the file is not valid {encoding} ({reason}); see {spell('encoding')}",
                argument="encoding",
            ) from error
    note = Note(f"The file is not UTF-8, so it was read as Windows-1252; see {spell('encoding')}.")
    return _survey(content, _FALLBACK, "replace", skip)._replace(notes=(note,))


def _survey(content: bytes, encoding: str, errors: str, skip: int) -> Text:
    """Go through the text once, so that what cannot be read is refused before it is split."""
    lines, length, nuls, last = 0, 0, 0, ""
    for block in _blocks(content, encoding, errors, skip):
        last = block if length else ""
        lines, length = lines + block.count("\n"), length + len(block)
        nuls += block.count("\0") if "\0" in block else 0
        check_cells(lines - 1)
    # Loggers pad with NUL, but a file that has it and is no Unicode is binary.
    if nuls > (length / 4 if errors == "strict" else 0):
        raise InputError(
            "the file is not text, a workbook, Parquet, Arrow, Stata, R data, .npy or NetCDF. If "
            f"it is text, give its {spell('encoding')}",
            argument="encoding",
        )
    if not lines and skip:
        raise InputError.of("skip", f"{skip} passes the end of the file")
    if not lines:
        raise InputError("the file is empty")
    blocks = (block.replace("\0", " ") for block in _blocks(content, encoding, errors, skip))
    return Text(blocks, last.replace("\0", " "), skip + lines, ())


def _blocks(content: bytes, encoding: str, errors: str, skip: int) -> Iterator[str]:
    stream = io.TextIOWrapper(io.BytesIO(content), encoding, errors, newline="")
    text = stream.read(BLOCK_SIZE)
    while text:
        if more := stream.read(BLOCK_SIZE):
            # The last line may go on, and so may its line end.
            unended = text.rstrip("\r\n")
            cut = max(unended.rfind("\n"), unended.rfind("\r")) + 1
            check_line(len(text) - cut)
            block, text = text[:cut], text[cut:] + more
        else:
            block, text = text.rstrip("\x1a"), ""
        block = block.replace("\ufeff", "")
        if "\r" in block:
            block = block.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        if block and not block.endswith("\n"):
            block += "\n"
        if skip:
            *skipped, block = block.split("\n", min(skip, len(block)))
            skip -= len(skipped)
        if block:
            yield block


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # Digits in UTF-16 have a zero for every other byte.
    even, odd = content[0:2000:2], content[1:2000:2]
    if odd.count(0) > len(odd) / 2 > even.count(0):
        return "utf-16-le"
    return "utf-16-be" if even.count(0) > len(even) / 2 > odd.count(0) else None
