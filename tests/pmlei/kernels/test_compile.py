"""The cache of compiled code, on a small kernel in a package of its own."""

import os
import subprocess
import sys

import pytest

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
