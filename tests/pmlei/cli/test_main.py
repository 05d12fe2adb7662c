import subprocess
import sys

import pmlei
from tests.support.command import run

HEAVY = {"sympy", "rpy2", "pandas", "matplotlib", "dask", "theory", "crosscheck"}


def loaded_after(code):
    script = f"import sys\ntry:\n    {code}\nfinally:\n    print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    return HEAVY & set(done.stdout.split())


def test_importing_and_estimating_load_nothing_heavy():
    assert not loaded_after("import pmlei; pmlei.pml(pmlei.models.IID().simulate(999, rng=1), 30)")


def test_a_sub_command_loads_no_other():
    assert not loaded_after(
        "sys.argv[1:] = ['simulate', 'iid', '-n', '3']; from pmlei._cli.main import main; main()"
    )


def test_help_lists_every_sub_command():
    for arguments in ([], ["--help"]):
        lines = run(*arguments).out.partition("Commands:")[2].splitlines()
        listed = {line.split()[0] for line in lines if line.strip()}
        assert listed >= {"estimate", "simulate", "study", "variance", "verify", "crosscheck"}


def test_version_and_a_mistyped_name():
    assert run("--version").out == f"pmlei {pmlei.__version__}\n"
    outcome = run("estimat")
    assert outcome.status == 2
    assert "No such command" in outcome.err
