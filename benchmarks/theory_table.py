"""The table and Figure 1 of docs/theory.md, with the CPU time of each row.

python benchmarks/theory_table.py [FIGURE.png]
"""

import sys
import time
from pathlib import Path

import theory
from pmlei.io import write_figure

MODELS = {
    theory.squared_arch: (0.1, 0.5, 0.9, 0.99),
    theory.arch: (0.1, 0.5, 0.7, 0.99),
    theory.clayton_markov: (0.23, 0.41, 0.68, 1.06, 1.9),
}
COLUMNS = ("theta", "disjoint", "sliding")


def main():
    # Loading the compiled loops is not part of any row.
    theory.asymptotic_variance(theory.arch(0.5), standard_error=0.01)
    print("| Law | θ | θ⁴σ²_dj | θ⁴σ²_sl | Largest standard error | CPU seconds |")
    print("|---|---|---|---|---|---|")
    for family, values in MODELS.items():
        for value in values:
            start = time.process_time()
            found = theory.asymptotic_variance(family(value))
            seconds = time.process_time() - start
            numbers = " | ".join(f"{getattr(found, name):.4f}" for name in COLUMNS)
            error = max(found.standard_errors[name] for name in COLUMNS)
            print(f"| `{family.__name__}({value})` | {numbers} | {error:.5f} | {seconds:.1f} |")
    for name in sys.argv[1:]:
        write_figure(theory.plot_variances(), Path(name))


if __name__ == "__main__":
    main()
