"""Values, names, conditions and threads, on their way to R and back."""

import gc
import math
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from crosscheck._r import bridge
from crosscheck._r.bridge import RCall, RError, run
from pmlei import InputError
from tests.support.features import require


@pytest.fixture(autouse=True)
def _r():
    require("r")


@pytest.fixture
def script(tmp_path):
    def call(body, data=1, **named):
        path = tmp_path / "a script's name.R"
        path.write_text(f"f <- function(x, ...) {{ {body} }}", encoding="utf-8")
        return run(RCall("f", data, named, str(path)))

    return call


def test_numbers_survive_to_the_last_bit():
    x = np.array([0.1, 5e-324, 1.7e308, -np.inf, -(2.0**31), 2.0**53 + 2])
    assert run(RCall("identity", x)).values.tolist() == x.tolist()
    assert run(RCall("identity", x[::-2])).values.tolist() == x[::-2].tolist()
    assert run(RCall("identity", -(2**31))).numbers() == [-(2**31)]


def test_a_missing_value_arrives_as_na_and_the_callers_array_is_kept():
    x = np.array([1.0, np.nan])
    before = x.tobytes()
    assert run(RCall("is.na", x)).numbers() == [0, 1]
    assert run(RCall("is.nan", x)).numbers() == [0, 0]
    assert x.tobytes() == before


def test_na_of_every_type_comes_back_apart_from_nan(script):
    found = script("list(real = NA_real_, whole = NA_integer_, flag = NA, nan = NaN, k = 3L)")
    values = found.by_name()
    assert math.isnan(values.pop("nan"))
    assert values == {"real": None, "whole": None, "flag": None, "k": 3}


def test_a_matrix_keeps_its_layout_and_its_names(script):
    assert script("x[1, 3]", np.arange(6).reshape(2, 3)).numbers() == [2]
    found = script('list(m = matrix(1:2, 1, dimnames = list("a", c("l", "r"))), text = "no")')
    assert found.by_name() == {"m.a.l": 1, "m.a.r": 2}


def test_repeated_names_lose_no_number(script):
    assert script("c(a = 5, a = 6, 7)").by_name() == {"a": 5, "2": 6, "3": 7}


def test_an_error_is_raised_and_r_goes_on(script):
    with pytest.raises(RError, match="θ is bad"):
        script('stop("θ is bad")')
    assert script("2").numbers() == [2]


def test_warnings_are_collected_and_nothing_is_printed(script, capfd):
    reply = script('warning("one"); print(1); message("m"); warning("one"); warning("two"); 4')
    assert (reply.numbers(), reply.warnings) == ([4], ("one", "two"))
    assert capfd.readouterr() == ("", "")


def test_names_and_text_are_never_run(script, tmp_path):
    marker = tmp_path / "made"
    code = f'file.create("{marker}")'
    for name in (code, f"base::{code}", f"{code}::sum"):
        with pytest.raises(RError):
            run(RCall(name, 1))
    assert run(RCall("nchar", code)).numbers() == [len(code)]
    assert script("nchar(names(list(...)))", **{code: 1}).numbers() == [len(code)]
    assert not marker.exists()


def test_other_objects_are_refused():
    with pytest.raises(InputError, match="numbers, text"):
        run(RCall("identity", {"a": {1, 2}}))


def test_a_dict_arrives_as_a_named_list():
    found = run(RCall("identity", {"a": 1, "b": [2, 3]})).by_name()
    assert (found["a"], list(found.values())) == (1, [1, 2, 3])


def test_the_workspace_and_its_random_numbers_are_left_alone(script):
    script("set.seed(7); 0")
    expected = run(RCall("stats::runif", 2)).numbers()
    script("set.seed(7); 0")
    seeded = [run(RCall("stats::runif", 2), seed=1).numbers() for _ in range(2)]
    assert seeded[0] == seeded[1] != expected
    assert run(RCall("stats::runif", 2)).numbers() == expected
    assert script("length(ls(globalenv()))").numbers() == [0]


def test_calls_from_many_threads():
    def total(i):
        if i % 5 == 0:
            with pytest.raises(RError, match=f"no {i}$"):
                run(RCall("stop", f"no {i}"))
        return run(RCall("sum", RCall("sort", np.arange(2000.0)[::-1] + i))).numbers()[0]

    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(total, range(120))) == [1999000 + 2000 * i for i in range(120)]


def test_an_absent_package_is_named():
    with pytest.raises(bridge.UnavailableError, match="noSuchPackage is not installed"):
        bridge.versions("noSuchPackage")


@pytest.mark.parametrize("before", [None, "/opt/mine"])
def test_later_processes_find_the_libraries_that_they_did_before_r_started(before):
    code = (
        "import os; from crosscheck._r import bridge; bridge.versions('base');"
        "os.system('echo ${LD_LIBRARY_PATH-None}')"
    )
    environment = {k: v for k, v in os.environ.items() if k != "LD_LIBRARY_PATH"}
    environment |= {"LD_LIBRARY_PATH": before} if before else {}
    shown = subprocess.check_output([sys.executable, "-c", code], env=environment, text=True)
    assert shown.strip() == str(before)


def test_calls_do_not_wear_away_the_references_to_none():
    """Python 3.11 aborts when the last has gone, which took some 40,000 calls."""
    run(RCall("identity", 1))
    gc.collect()
    before = sys.getrefcount(None)
    for _ in range(200):
        run(RCall("identity", 1))
    assert sys.getrefcount(None) > before - 100
