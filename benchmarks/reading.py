"""Time the command on a large dated CSV file, beside pandas reading it and parsing its dates.

python benchmarks/reading.py [ROWS]
"""

import resource
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

import pandas as pd

import pmlei

FORMAT = "%d/%m/%Y %H:%M"
PANDAS = (
    f"import sys, pandas as pd; pd.to_datetime(pd.read_csv(sys.argv[1]).date, format={FORMAT!r})"
)
READ = "import sys, pmlei; pmlei.read(sys.argv[1])"


def cpu_time(command):
    """Of a whole process, with its imports."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    subprocess.run(command, check=True, capture_output=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime


def main(rows=1_000_000):
    dates = pd.date_range("1990-01-01", periods=rows, freq="10min").strftime(FORMAT)
    flow = pmlei.models.ARMAX(0.5).simulate(rows, rng=1).round(3)
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder, "gauge.csv")
        pd.DataFrame({"date": dates, "flow": flow}).to_csv(file, index=False)
        commands = {
            "pandas": [sys.executable, "-c", PANDAS, file],
            "pmlei.read": [sys.executable, "-c", READ, file],
            "pmlei estimate": [Path(sys.executable).with_name("pmlei"), "estimate", file],
        }
        # The median sets aside a first run that compiles the kernels.
        runs = [[cpu_time(command) for command in commands.values()] for _ in range(3)]
    times = [statistics.median(each) for each in zip(*runs, strict=True)]
    for name, seconds in zip(commands, times, strict=True):
        print(f"{name:15}{seconds:6.2f} s of CPU, {seconds / times[0]:.2f} × pandas")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
