"""Series and results as strict, versioned JSON: the recorded battery, and users' baselines."""

import gzip
import json
import math
import os
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from importlib.resources import files
from pathlib import Path
from typing import Any

import numpy as np

from crosscheck._report.rows import Answer, Source
from crosscheck._series import TunedSeries
from pmlei.base import Floats, InputError
from pmlei.io import replace_whole

_VERSION = 1
_WTI = ("wti", "wti-holidays")


def wti_losses(name: str) -> Floats:
    """Daily losses on crude oil. Plain ratios, because logarithms differ between machines."""
    with (files("pmlei") / "data" / "wti.csv").open(encoding="utf-8") as table:
        prices = np.genfromtxt(table, delimiter=",", skip_header=1, usecols=[1])
    if name == "wti":
        prices = prices[~np.isnan(prices)]
    losses: Floats = 1 - prices[1:] / prices[:-1]
    return losses


def write(path: str | os.PathLike[str], kind: str, content: Mapping[str, Any]) -> None:
    """Lists go one item to a line, so that a change reads well as a diff."""

    def plain(value: Any) -> str:
        return json.dumps(value, allow_nan=False, separators=(",", ":"))

    def shown(value: Any) -> str:
        is_list = isinstance(value, list)
        return "[\n  " + ",\n  ".join(map(plain, value)) + "\n ]" if is_list else plain(value)

    fields = {"format": f"crosscheck {kind}", "version": _VERSION, **content}
    lines = ",\n".join(f" {plain(key)}: {shown(value)}" for key, value in fields.items())
    data = f"{{\n{lines}\n}}\n".encode()
    with replace_whole(path) as draft:
        draft.write_bytes(gzip.compress(data, mtime=0) if Path(path).suffix == ".gz" else data)


@contextmanager
def reading(path: str | os.PathLike[str], kind: str) -> Iterator[dict[str, Any]]:
    """Yield the file's content. Whatever the block finds amiss in it becomes an `InputError`."""
    try:
        data = Path(path).read_bytes()
        content = json.loads(gzip.decompress(data) if Path(path).suffix == ".gz" else data)
        if not isinstance(content, dict) or content.get("format") != f"crosscheck {kind}":
            raise InputError(f"{path} is not a crosscheck {kind}")
        if content["version"] > _VERSION:
            raise InputError(
                f"{path} has format version {content['version']}, and this pmlei reads up to "
                f"{_VERSION}: upgrade pmlei"
            )
        yield content
    except InputError:
        raise
    except OSError as error:
        raise InputError(f"cannot read the {kind} {path}: {error.strerror or error}") from error
    except (AttributeError, EOFError, KeyError, TypeError, ValueError, zlib.error) as error:
        raise InputError(f"the {kind} {path} is damaged: {error!r}") from error


def series_to_json(series: TunedSeries) -> dict[str, Any]:
    values = [None if math.isnan(value) else value for value in series.values.tolist()]
    return {
        "name": series.name,
        "block_size": series.block_size,
        "threshold": series.threshold,
        "group_sizes": None if series.groups is None else np.bincount(series.groups).tolist(),
        "values": "wti.csv" if series.name in _WTI else values,
    }


def series_from_json(item: Mapping[str, Any]) -> TunedSeries:
    name, values, sizes = item["name"], item["values"], item["group_sizes"]
    return TunedSeries(
        name=name,
        values=wti_losses(name) if values == "wti.csv" else np.array(values, float),
        groups=None if sizes is None else np.repeat(np.arange(len(sizes)), sizes),
        block_size=int(item["block_size"]),
        threshold=float(item["threshold"]),
    )


def answer_to_json(answer: Answer) -> dict[str, Any]:
    """null is NA. NaN and the infinities, which JSON lacks, are spelt out."""

    def plain(numbers: Mapping[str, float | None]) -> dict[str, Any]:
        return {k: v if v is None or math.isfinite(v) else str(v) for k, v in numbers.items()}

    # Two digits beyond the tightest tolerance are enough, and keep the file small.
    formulas = {name: float(f"{value:.13g}") for name, value in answer.formulas.items()}
    extras = {"error": answer.error, "warnings": answer.warnings, "formulas": plain(formulas)}
    return {"values": plain(answer.values)} | {key: value for key, value in extras.items() if value}


def answer_from_json(item: Mapping[str, Any], source: Source, versions: dict[str, str]) -> Answer:
    values = {name: None if v is None else float(v) for name, v in item["values"].items()}
    formulas = {name: float(value) for name, value in item.get("formulas", {}).items()}
    warnings = tuple(item.get("warnings", ()))
    return Answer(source, values, item.get("error"), warnings, versions, formulas)
