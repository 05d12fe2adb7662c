"""The cache of compiled code, on a small kernel in a package of its own."""

import errno
import os
import runpy
import subprocess
import sys
from unittest.mock import Mock

import numba
import pytest

from pmlei._kernels import compile as compiling

KERNEL = """
from pmlei._kernels.compile import kernel

@kernel
def twice(x):
    return 2 * x
"""
USE = "import tiny; print(tiny.twice(21), sum(tiny.twice.stats.cache_hits.values()))"


@pytest.fixture
def start(tmp_path):
    (tmp_path / "tiny.py").write_text(KERNEL)

    def start(cache_home):
        environment = {k: v for k, v in os.environ.items() if k != "NUMBA_CACHE_DIR"}
        environment["XDG_CACHE_HOME"] = str(tmp_path / cache_home)
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        return subprocess.Popen([sys.executable, "-c", USE], cwd=tmp_path, env=environment, **pipes)

    return start


def test_processes_that_start_at_once_leave_a_sound_cache(start):
    for process in [start("home") for _ in range(4)]:
        assert process.communicate()[0].startswith("42 ")
    assert start("home").communicate() == ("42 1\n", "")


@pytest.mark.skipif(sys.platform != "linux", reason="the user's cache folder is set the XDG way")
def test_a_read_only_install(start, tmp_path):
    # A file in a folder's place stops root too, which permissions would not.
    (tmp_path / "__pycache__").touch()
    assert start("home").communicate() == ("42 0\n", "")
    assert start("home").communicate() == ("42 1\n", "")
    out, err = start("__pycache__/home").communicate()
    assert out == "42 0\n"
    assert "set NUMBA_CACHE_DIR" in err


@pytest.fixture
def use(tmp_path, monkeypatch):
    """Load the kernel anew, as a new process would. Gives its value and its hits in the cache."""
    (tmp_path / "tiny.py").write_text(KERNEL)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    compiling._warn_of_no_cache.cache_clear()

    def use():
        twice = runpy.run_path(str(tmp_path / "tiny.py"), run_name="__main__")["twice"]
        return twice(21), sum(twice.stats.cache_hits.values())

    assert use() == (42, 0)
    return use


def with_other_machine_code(whole):
    place = max(whole.find(b"\x7fELF") + 64, len(whole) // 20)
    return whole[:place] + b"\xcc" * 64 + whole[place + 64 :]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: b"",
        lambda whole: whole[: len(whole) // 2],
        lambda whole: bytes(len(whole)),
        lambda whole: b"text",
        with_other_machine_code,
    ],
)
def test_a_damaged_file_is_compiled_again_and_replaced(use, tmp_path, suffix, damage):
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(damage(file.read_bytes()))
    assert [use(), use()] == [(42, 0), (42, 1)]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_file_that_can_be_neither_read_nor_replaced(use, tmp_path, suffix):
    # A folder in a file's place stops root too.
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.unlink()
    file.mkdir()
    with pytest.warns(UserWarning, match="set NUMBA_CACHE_DIR") as warned:
        assert [use(), use()] == [(42, 0), (42, 0)]
    assert len(warned) == 1


def test_a_full_disk_does_not_bring_an_older_kernel_back(use, tmp_path, monkeypatch):
    (tmp_path / "tiny.py").write_text(KERNEL.replace("2 * x", "10 * x"))
    with monkeypatch.context() as patch:
        # There is room for the index, but not for the machine code.
        full = Mock(side_effect=OSError(errno.ENOSPC, "No space left on device"))
        patch.setattr(compiling._CheckedFiles, "_save_data", full)
        with pytest.warns(UserWarning, match="free space"):
            assert use() == (210, 0)
    assert [use(), use()] == [(210, 0), (210, 1)]
