"""Run R code through Rscript on tables of cases, and read its numbers back."""

import subprocess

import numpy as np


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
    done = subprocess.run(
        ["Rscript", "-"], input="\n".join(script) + "\n", capture_output=True, text=True, check=True
    )
    lines = [line.replace("NA", "nan").split() for line in done.stdout.splitlines()]
    assert len(lines) == len(expressions)
    return [None if words == ["error"] else np.array(words, float) for words in lines]
