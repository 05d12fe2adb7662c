"""Run R code through Rscript on tables of cases, and read its numbers back."""

import os
import shutil
import subprocess
import sys
from functools import cache

import numpy as np


@cache
def has_package(package):
    """Whether there is an Rscript, and it finds the package."""
    check = f"quit(status = !nzchar(system.file(package = '{package}')))"
    return bool(shutil.which("Rscript")) and run_script(check).returncode == 0


def run_script(code):
    """Run R code in a process of its own, where reticulate uses this Python."""
    environment = os.environ | {"RETICULATE_PYTHON": sys.executable}
    return subprocess.run(
        ["Rscript", "-"], input=code + "\n", capture_output=True, text=True, env=environment
    )


def r_vector(values):
    """An R expression for exactly these numbers."""
    items = ("NA" if np.isnan(value) else float(value).hex() for value in np.ravel(values))
    return f"c({','.join(items)})"


def run_r(package, expressions):
    """The numbers that each expression gives, with NaN for NA, or None where R stops."""
    script = [
        f"suppressMessages(library({package}))",
        "say <- function(value) cat(tryCatch(sprintf('%.17g', as.numeric(suppressWarnings(value))),"
        " error = function(e) 'error'), '\\n')",
        *(f"say({{{expression}}})" for expression in expressions),
    ]
    done = run_script("\n".join(script))
    done.check_returncode()
    lines = [line.replace("NA", "nan").split() for line in done.stdout.splitlines()]
    assert len(lines) == len(expressions)
    return [None if words == ["error"] else np.array(words, float) for words in lines]
