import pandas as pd
import pytest

import pmlei
from pmlei.io._atomic import replace_whole
from pmlei.io._csv import csv_text, write_text


def test_an_interrupted_write_leaves_the_old_file(tmp_path):
    target = tmp_path / "result.csv"
    target.write_text("old")

    def interrupted():
        with replace_whole(target) as draft:
            draft.write_text("half of the ne")
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        interrupted()
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("result.csv", "old")]


def test_a_finished_write_keeps_the_files_mode_and_links(tmp_path):
    target, link = tmp_path / "result.csv", tmp_path / "latest.csv"
    target.write_text("old")
    target.chmod(0o600)
    link.symlink_to(target)
    write_text("new", link)
    assert (target.read_text(), target.stat().st_mode & 0o777) == ("new", 0o600)
    assert link.is_symlink()


def test_a_folder_is_not_replaced(tmp_path):
    with pytest.raises(pmlei.InputError, match="not an ordinary file"):
        write_text("new", tmp_path)


def test_text_cannot_become_a_formula_and_numbers_stay_numbers():
    frame = pd.DataFrame({"=1+1": ["@x", " -2+3", "plain"], "theta": [-0.5, 1.0, 2.0]})
    assert csv_text(frame) == "'=1+1,theta\n'@x,-0.5\n' -2+3,1.0\nplain,2.0\n"
    assert frame.iloc[0, 0] == "@x"
