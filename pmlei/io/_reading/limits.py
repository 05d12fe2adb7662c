"""How much is read. Each limit is checked before the memory for the data is taken."""

from pmlei.base import InputError

MAX_BYTES = 500_000_000
MAX_CELLS = 50_000_000
MAX_COLUMNS = 100_000
MAX_LINE_LENGTH = 10_000_000
MAX_R_STRINGS = 3_000_000
MAX_ARRAY_VALUES = 500_000_000


def check_bytes(count: int) -> None:
    check(count, MAX_BYTES, f"the contents pass the limit of {MAX_BYTES / 1e6:g} MB")


def check_cells(rows: int, columns: int = 1) -> None:
    check(columns, MAX_COLUMNS, f"the table passes the limit of {MAX_COLUMNS:,} columns")
    check(rows * columns, MAX_CELLS, f"the table passes the limit of {MAX_CELLS:,} cells")


def check_line(length: int) -> None:
    check(length, MAX_LINE_LENGTH, f"a line passes the limit of {MAX_LINE_LENGTH:,} characters")


def check_r_strings(count: int) -> None:
    check(count, MAX_R_STRINGS, f"the R file passes the limit of {MAX_R_STRINGS:,} strings")


def check_array(count: int) -> None:
    if count > MAX_ARRAY_VALUES:
        raise InputError(f"the array passes the limit of {MAX_ARRAY_VALUES:,} values")


def check(count: int, limit: int, problem: str) -> None:
    if count > limit:
        raise InputError(
            f"{problem}. Save the numbers as .npy or NetCDF, or pass them to pmlei in Python"
        )
