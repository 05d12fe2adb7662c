"""R's .rds and .rda files: vectors, matrices, data frames, and ts, zoo and xts series."""

import warnings
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pmlei.base import InputError, Note, spell
from pmlei.base._display import listed
from pmlei.io._reading.choosing import choose
from pmlei.io._reading.formats import R_WORKSPACE
from pmlei.io._reading.options import ReadOptions
from pmlei.io._reading.r_size import check_r_size, checked_constructors
from pmlei.io._reading.table import Column, Table, typed_column


def read_r_data(content: bytes, options: ReadOptions) -> Table:
    check_r_size(content)
    objects = _series_in(content)
    names = list(objects)
    if not names:
        raise InputError("the R file holds no vector, matrix, data frame or time series")
    if options.sheet is None and len(names) > 1:
        raise InputError(
            f"the R file holds {listed(names)}. Choose one with {spell('sheet')}", argument="sheet"
        )
    name = names[0 if options.sheet is None else choose(options.sheet, names, "object", "sheet")]
    columns = objects[name]
    if sum(not column.name for column in columns) == 1:
        columns = [replace(column, name=column.name or name) for column in columns]
    notes = (Note(f"The R object is {name!r}."),) if name else ()
    return Table(columns=columns, lines=range(1, len(columns[0].cells) + 1), notes=notes)


def _series_in(content: bytes) -> dict[str, list[Column]]:
    import rdata

    in_workspace = content.startswith(R_WORKSPACE)
    constructors = {
        "factor": lambda codes, attrs: np.append(attrs["levels"], "")[np.ma.filled(codes, 0) - 1],
        "Date": lambda days, _: _instants(np.floor(days) * 86_400),
        "POSIXct": _times,
        "data.frame": lambda columns, _: columns,
        "ts": _regular_series,
        "zoo": _indexed_series,
    }
    found = {}
    with warnings.catch_warnings():
        # It warns of each R class that it treats as its parent, such as a tibble.
        warnings.simplefilter("ignore")
        try:
            parsed = rdata.parser.parse_data(
                content, altrep_constructor_dict=checked_constructors()
            )
            objects = _workspace(parsed.object) if in_workspace else {"": parsed.object}
        except (InputError, MemoryError):
            raise
        except Exception as error:  # The parser has no error class of its own.
            raise InputError(f"the R file cannot be read: {error!r}") from error
        for name, item in objects.items():
            # A workspace may hold functions and fitted models too.
            with suppress(Exception):
                columns = _columns(
                    rdata.conversion.convert(replace(parsed, object=item), constructors)
                )
                (length,) = {len(column.cells) for column in columns}
                if length > 1:
                    found[name] = columns
    return found


def _workspace(pairs: Any) -> dict[str, Any]:
    objects = {}
    while pairs.tag is not None:
        symbol = pairs.tag.referenced_object or pairs.tag
        item, pairs = pairs.value
        objects[symbol.value.value.decode(errors="replace")] = item
    objects.pop(".Random.seed", None)
    return objects


def _columns(item: Any, name: str = "") -> list[Column]:
    if isinstance(item, dict):
        return [column for key, part in item.items() for column in _columns(part, str(key))]
    if hasattr(item, "tz"):
        return [Column(name, item)]
    values = item.to_numpy() if hasattr(item, "dims") else item
    if values.ndim == 1:
        return [typed_column(name, values)]
    names = item.coords.get(item.dims[1]) if hasattr(item, "dims") else None
    names = [""] * values.shape[1] if names is None else names.to_numpy().tolist()
    return [typed_column(own, each) for own, each in zip(names, values.T, strict=True)]


def _instants(seconds: Any) -> Any:
    micro = np.rint(np.ma.filled(np.ma.asarray(seconds, float), np.nan) * 1e6)
    return pd.DatetimeIndex(micro.astype("M8[us]"))


def _times(seconds: Any, attrs: Any) -> Any:
    zone = str(attrs.get("tzone", [""])[0]) or "UTC"
    return _instants(seconds).tz_localize("UTC").tz_convert(zone)


def _regular_series(values: Any, attrs: Any) -> Any:
    """Monthly, quarterly and yearly series that start in a calendar year get dates."""
    start, _, frequency = attrs["tsp"]
    if frequency not in (1, 4, 12) or not 1000 <= start < 3000:
        return values
    months = np.rint(12 * (start - 1970 + np.arange(len(values)) / frequency))
    return {"date": months.astype(np.int64).view("M8[M]").astype("M8[s]"), "": values}


def _indexed_series(values: Any, attrs: Any) -> Any:
    index = attrs["index"]
    if "xts" in attrs["class"]:
        index = _times(index, attrs)
    return {"date": index, "": values} if hasattr(index, "tz") else values
