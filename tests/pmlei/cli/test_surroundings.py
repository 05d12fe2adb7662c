"""Streams and files that cannot take what the command writes."""

import io
import os
import subprocess
import sys
from contextlib import suppress
from importlib.metadata import entry_points
from pathlib import Path
from unittest.mock import patch

import pytest

from pmlei._cli.main import main
from tests.support.command import run

COMMANDS = [[point.name, "--help"] for point in entry_points(group="pmlei.commands")]


@pytest.mark.parametrize("encoding", ["cp1252", "latin-1"])
@pytest.mark.parametrize(
    "typed", [["--help"], *COMMANDS, ["variance", "iid"], ["estimate", "--θ"]], ids=" ".join
)
def test_every_command_prints_on_any_stream(typed, encoding):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    with (
        patch.multiple(sys, argv=["pmlei", *typed], stdout=stream, stderr=stream),
        suppress(SystemExit),
    ):
        main()
    stream.flush()
    printed, expected = stream.buffer.getvalue().decode(encoding), run(*typed)
    assert printed.count("\n") == (expected.out + expected.err).count("\n") > 0
    assert printed.count("theta") >= (expected.out + expected.err).count("θ")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_output_is_refused_clearly():
    command = [sys.executable, "-c", "from pmlei._cli.main import launch; launch()", "--version"]
    with Path("/dev/full").open("w") as full:
        done = subprocess.run(
            command, stdout=full, stderr=subprocess.PIPE, text=True, env=os.environ
        )
    assert (done.returncode, done.stderr) == (
        2,
        "Error: cannot write the output: No space left on device\n",
    )


@pytest.mark.parametrize(
    "typed",
    [
        "estimate --example --output kept.csv",
        "estimate --example --plot kept.png",
        "simulate iid -o kept.csv",
    ],
)
def test_a_read_only_file_is_not_replaced(typed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    kept = Path(typed.split()[-1])
    kept.write_text("mine")
    kept.chmod(0o444)
    outcome = run(*typed.split())
    assert (outcome.status, "read-only" in outcome.err, kept.read_text()) == (2, True, "mine")


def test_help_comes_in_groups():
    headings = [
        line
        for line in run("estimate", "--help").out.splitlines()
        if line.endswith(":") and line[0] != " "
    ]
    assert {"The data:", "Dates:", "Output:", "Options of the blocks methods:"} <= set(headings)
