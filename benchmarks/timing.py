"""Warm median timings, in seconds, of Python calls, R calls and whole processes."""

import shutil
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

R_TIMER = """
arguments <- commandArgs(TRUE)
if (!requireNamespace(arguments[2], quietly = TRUE)) quit()
x <- readBin(arguments[1], "double", file.size(arguments[1]) / 8)
once <- function() {{ start <- Sys.time(); {call}; as.numeric(Sys.time() - start, units = "secs") }}
first <- once()
cat(if (first > 20) first else median(replicate(if (first > 2) 3 else 7, once())))
"""


def python_time(call, budget=1.0):
    """Repeat for about `budget` seconds, and at least three times, after one call to warm up."""
    call()
    times = []
    while len(times) < 3 or sum(times) < budget:
        start = time.perf_counter()
        call()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


def r_time(call, x):
    """`call` is `package::function(x, ...)`. None where R or the package is not installed.

    A call that takes more than 20 s is timed once.
    """
    if shutil.which("Rscript") is None:
        return None
    with tempfile.TemporaryDirectory() as folder:
        x.tofile(data := Path(folder, "x.bin"))
        (script := Path(folder, "timer.R")).write_text(R_TIMER.format(call=call))
        command = ["Rscript", script, data, call.partition("::")[0]]
        output = subprocess.run(command, stdout=subprocess.PIPE, text=True, check=True).stdout
    return float(output) if output else None


def process_time(command, **options):
    start = time.perf_counter()
    subprocess.run(command, check=True, capture_output=True, **options)
    return time.perf_counter() - start
