"""The table of docs/models.md, with the CPU time of each row and its gap from other code's values.

python benchmarks/theory_table.py [STANDARD_ERROR]
"""

import math
import sys
import time
from pathlib import Path

import numpy as np

import theory
from pmlei import models

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.support import cluster_laws, model_values

COLUMNS = ("theta", "disjoint", "sliding")
PAPER = {
    "squared_arch": models.SquaredARCH,
    "arch": models.ARCH,
    "clayton_markov": models.ClaytonMarkov,
}
ROWS = [
    *((model, tail, values) for model, tail, _, values in model_values.SIMULATED),
    *((model, tail, values) for model, tail, _, values in model_values.SUMMED),
    *((PAPER[name](value), "upper", values) for name, value, *values in cluster_laws.TABLE),
]


def timed(law, **options):
    start = time.process_time()
    return theory.asymptotic_variance(law, **options), time.process_time() - start


def main(standard_error=0.001):
    # Loading the compiled loops is not part of any row.
    for model in (models.ARCH(0.5), models.GARCH(0.5, 0.1), models.MaxARMA([0.5])):
        timed(model, standard_error=0.01)
    print("| Model | Tail | θ | θ⁴σ²_dj | θ⁴σ²_sl | Largest gap, in joint errors | CPU seconds |")
    for model, tail, values in ROWS:
        found, seconds = timed(model, tail=tail, standard_error=float(standard_error))
        errors = found.standard_errors or dict.fromkeys(COLUMNS, 0)
        theirs = model_values.LEAST_STANDARD_ERROR if found.standard_errors else 5e-7
        gap = max(
            abs(getattr(found, name) - value) / math.hypot(errors[name], theirs)
            for name, value in zip(COLUMNS, values, strict=True)
        )
        numbers = " | ".join(f"{getattr(found, name):.4f}" for name in COLUMNS)
        print(f"| `{model}` | {tail} | {numbers} | {gap:.1f} | {seconds:.1f} |", flush=True)
    start = time.process_time()
    theory.asymptotic_variance(theory.from_cluster_shape(np.random.default_rng(0).random(1000)))
    print(f"A shape of 1,000 floats: {time.process_time() - start:.2f} s")


if __name__ == "__main__":
    main(*sys.argv[1:])
