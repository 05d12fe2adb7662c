"""The file from which an interrupted study goes on: a NumPy archive with a JSON header.

It holds no pickle, so reading it runs nothing. Version 2 adds a fingerprint of the series.
"""

import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from pmlei.base import InputError
from pmlei.io import replace_whole
from pmlei.studies._design import Outline
from pmlei.studies._fingerprint import Fingerprint
from pmlei.studies._sums import N_FEATURES, Failure, Sums

_FORMAT = "pmlei study checkpoint"
_VERSION = 2
_DAMAGE = (ValueError, LookupError, TypeError, EOFError, zipfile.BadZipFile, zlib.error)


class State(NamedTuple):
    """The sums over the first `done` batches, for each model."""

    done: int
    sums: tuple[Sums, ...]

    @classmethod
    def start(cls, outline: Outline) -> Self:
        return cls(0, (Sums.empty(len(outline.calls)),) * len(outline.models))

    def plus(self, model: int, batch: Sums) -> "State":
        """A new state, so that Ctrl-C can never catch one half changed."""
        sums = (each.plus(batch) if m == model else each for m, each in enumerate(self.sums))
        return State(self.done + 1, tuple(sums))


class Checkpoint(NamedTuple):
    outline: Outline
    fingerprint: Fingerprint
    state: State

    @classmethod
    def read(cls, path: str | os.PathLike[str]) -> Self:
        try:
            # Opened here, since numpy leaves a damaged archive open.
            with Path(path).open("rb") as file:
                return cls._of(np.lib.npyio.NpzFile(file), path)
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror or error}") from error
        except _DAMAGE as error:
            raise InputError(
                f"{path} is not a study checkpoint, or is damaged: name another file"
            ) from error

    def write(self, path: str | os.PathLike[str]) -> None:
        fingerprint, sums = self.fingerprint, self.state.sums
        header = {
            "format": _FORMAT,
            "version": _VERSION,
            "written_by": fingerprint.version,
            "study": fingerprint.settings,
            "done": self.state.done,
            "failures": [[[*key, *rest] for key, rest in each.failures.items()] for each in sums],
        }
        arrays: dict[str, Any] = {
            "header": np.array(json.dumps(header).encode()),
            "products": np.stack([each.products for each in sums]),
            "probe": fingerprint.fits,
            "series": fingerprint.series,
        }
        with replace_whole(path) as draft, draft.open("wb") as file:
            np.savez(file, **arrays)

    @classmethod
    def _of(cls, archive: Any, path: str | os.PathLike[str]) -> Self:
        header = json.loads(archive["header"].item())
        if header["format"] != _FORMAT:
            raise ValueError(header["format"])
        if header["version"] > _VERSION:
            raise InputError(
                f"{path} has format version {header['version']}, and this pmlei reads only "
                f"{_VERSION}: upgrade pmlei"
            )
        settings, products, fits = header["study"], archive["products"], archive["probe"]
        outline = Outline(
            [(name, theta) for name, theta, _ in settings["models"]],
            [(name, tuning) for name, tuning, _ in settings["estimators"]],
            *(settings[key] for key in ("n", "replicates", "seed", "level")),
        )
        shape = len(outline.models), len(outline.calls), N_FEATURES
        if fits.shape != shape or products.shape != (*shape, N_FEATURES):
            raise ValueError(products.shape)
        sums = (
            Sums(own, {(call, kind): Failure(*rest) for call, kind, *rest in failures})
            for own, failures in zip(products, header["failures"], strict=True)
        )
        series = archive["series"] if header["version"] > 1 else None
        fingerprint = Fingerprint(header["written_by"], settings, series, fits)
        return cls(outline, fingerprint, State(header["done"], tuple(sums)))
