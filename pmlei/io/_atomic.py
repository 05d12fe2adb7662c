"""Write a file whole or not at all."""

import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pmlei.base import InputError


def replaceable(path: str | os.PathLike[str]) -> Path:
    """The real path, unless something stands there that must not be replaced."""
    target = Path(path).resolve()
    if target.exists() and not target.is_file():
        raise InputError(f"cannot write {path}: it is not an ordinary file")
    # Renaming over a file asks only for the right to change its folder, and root has every right.
    if target.exists() and not (target.stat().st_mode & 0o222 and os.access(target, os.W_OK)):
        raise InputError(f"cannot write {path}: it is read-only")
    return target


@contextmanager
def replace_whole(path: str | os.PathLike[str]) -> Iterator[Path]:
    """Yield a draft path to write. It takes the place of `path` only if the block succeeds."""
    target = replaceable(path)
    draft = target.with_name(f".{secrets.token_hex(6)}.draft")
    try:
        draft.touch()
        yield draft
        with draft.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from error
    finally:
        with suppress(OSError):
            draft.unlink()
