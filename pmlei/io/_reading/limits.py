"""How much is read. A table of text takes several times its size in memory."""

from pmlei.base import InputError

MOST_BYTES = 500_000_000
MOST_CELLS = 50_000_000
MOST_ARRAY_VALUES = 500_000_000

_ADVICE = "Save the numbers as .npy or NetCDF, or pass them to pmlei in Python"


def check_bytes(count: int) -> None:
    if count > MOST_BYTES:
        raise InputError(f"the contents pass the limit of {MOST_BYTES / 1e6:g} MB. {_ADVICE}")


def check_cells(count: int) -> None:
    if count > MOST_CELLS:
        raise InputError(f"the table passes the limit of {MOST_CELLS:,} cells. {_ADVICE}")


def check_array(count: int) -> None:
    if count > MOST_ARRAY_VALUES:
        raise InputError(f"the array passes the limit of {MOST_ARRAY_VALUES:,} values")
