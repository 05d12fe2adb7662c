"""The file from which an interrupted study goes on."""

import json
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import pmlei
from pmlei.base import InputError
from pmlei.io._atomic import replace_whole
from pmlei.studies._design import Design
from pmlei.studies._identity import describe, probe
from pmlei.studies._tally import Failure, Tally

_FORMAT = "pmlei study checkpoint"
_VERSION = 1


class State(NamedTuple):
    """The sums over the first `done` batches, for each model."""

    done: int
    tallies: tuple[Tally, ...]

    @classmethod
    def start(cls, design: Design) -> "State":
        return cls(0, (Tally.empty(len(design.calls)),) * len(design.scenarios))

    def then(self, model: int, batch: Tally) -> "State":
        """A new state, so that Ctrl-C can never catch one half changed."""
        tallies = (t.then(batch) if m == model else t for m, t in enumerate(self.tallies))
        return State(self.done + 1, tuple(tallies))


class Checkpoint:
    """A NumPy archive of sums with a JSON header. It holds no pickle, so reading runs nothing."""

    def __init__(self, path: str | os.PathLike[str], design: Design) -> None:
        self._path, self._design = Path(path), design
        self._description, self._probe = describe(design), probe(design)

    def resume(self) -> State:
        """The stored state. A new file is written at once, to learn early if it cannot be."""
        if not self._path.exists():
            self.save(state := State.start(self._design))
            return state
        try:
            # Opened here, since numpy leaves a damaged archive open.
            with self._path.open("rb") as file:
                return self._read(np.lib.npyio.NpzFile(file))
        except InputError:
            raise
        except OSError as error:
            raise InputError(f"cannot read {self._path}: {error.strerror or error}") from error
        except (ValueError, LookupError, TypeError, zipfile.BadZipFile, zlib.error) as error:
            raise InputError(
                f"{self._path} is not a study checkpoint, or is damaged: name another file"
            ) from error

    def save(self, state: State) -> None:
        failures = [[[*key, *rest] for key, rest in t.failures.items()] for t in state.tallies]
        header = {
            "format": _FORMAT,
            "version": _VERSION,
            "written_by": pmlei.__version__,
            "study": self._description,
            "done": state.done,
            "failures": failures,
        }
        products = np.stack([tally.products for tally in state.tallies])
        with replace_whole(self._path) as draft, draft.open("wb") as file:
            text = np.array(json.dumps(header).encode())
            np.savez(file, header=text, products=products, probe=self._probe)

    def _read(self, archive: Any) -> State:
        header = json.loads(archive["header"].item())
        if header["format"] != _FORMAT:
            raise ValueError(header["format"])
        if header["version"] > _VERSION:
            raise InputError(
                f"{self._path} has format version {header['version']}, and this pmlei reads only "
                f"{_VERSION}: upgrade pmlei"
            )
        if difference := self._difference(header["study"], archive["probe"]):
            raise InputError(
                f"{self._path} belongs to a different study ({difference}): name another file, "
                "or delete it to start afresh"
            )
        tallies = (
            Tally(products, {(call, kind): Failure(*rest) for call, kind, *rest in failures})
            for products, failures in zip(archive["products"], header["failures"], strict=True)
        )
        return State(header["done"], tuple(tallies))

    def _difference(self, stored: dict[str, Any], stored_probe: Any) -> str | None:
        for key, value in self._description.items():
            if stored[key] != value:
                is_number = isinstance(value, int | float)
                return f"{key} was {stored[key]}, not {value}" if is_number else f"the {key} differ"
        # Another processor may round logarithms differently.
        if not np.allclose(stored_probe, self._probe, rtol=1e-9, atol=1e-12):
            return "a model or estimator now gives other values, or is random without a seed"
        return None
