"""Every example in the README and the manual runs.

A page's `python` blocks share one namespace and, with the `pmlei` lines of its `sh` blocks, one
scratch folder. A block after `<!-- file: NAME -->` is saved there under that name. One after
`<!-- not run: REASON -->` is left out, and one after `<!-- needs: FEATURE -->` runs where
`tests/support/features.py` finds that feature. One after `<!-- output -->` is what the block before
it prints, where a line `...` stands for any lines.
"""

import contextlib
import io
import re
import shlex
import sys
import types
from pathlib import Path

import pytest

from tests.support.command import run
from tests.support.features import has
from tests.support.shared import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
BLOCK = re.compile(r"(?:^<!-- ([\w ]+)(?:: ([^\n]+))? -->\n+)?^```(\w*)\n(.*?)^```", re.M | re.S)


def shows(expected, printed):
    """Whether the text is the same, however its lines are wrapped and padded."""
    parts = re.split(r"^\s*\.\.\.\s*$", expected, flags=re.M)
    pattern = ".*".join(re.escape(" ".join(part.split())) for part in parts)
    return re.fullmatch(pattern, " ".join(printed.split())) is not None


def run_commands(code):
    printed = ""
    for line in code.replace("\\\n", " ").splitlines():
        if line.startswith("pmlei "):
            outcome = run(*shlex.split(line, comments=True)[1:])
            assert outcome.status == 0, f"{line}\n{outcome.err}"
            printed += outcome.out
    return printed


def test_output_is_compared_but_for_spacing_and_skipped_lines():
    assert shows("θ  0.5\n...\nend", "θ 0.5\nmore\nend\n")
    assert not shows("θ 0.5", "θ 0.51")
    assert not shows("θ 0.5\n...", "θ 0.6\nmore")


@pytest.mark.filterwarnings("ignore::pmlei.PmleiWarning")
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(tmp_path)
    module = types.ModuleType("manual_page")
    monkeypatch.setitem(sys.modules, module.__name__, module)
    printed = ""
    for mark, detail, language, code in BLOCK.findall(page.read_text(encoding="utf-8")):
        assert mark in ("", "file", "not run", "needs", "output")
        if mark == "not run" or (mark == "needs" and not has(detail)):
            printed = None
        elif mark == "output":
            assert printed is None or shows(code, printed), printed
        elif mark == "file":
            Path(detail).write_text(code, encoding="utf-8")
        elif language == "python":
            with contextlib.redirect_stdout(io.StringIO()) as stream:
                exec(compile(code, page.name, "exec"), vars(module))  # noqa: S102
            printed = stream.getvalue()
        elif language == "sh":
            printed = run_commands(code)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = BLOCK.sub("", page.read_text(encoding="utf-8"))
    targets = re.findall(r"\]\((?!https?:|#)([^)#\s]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []
