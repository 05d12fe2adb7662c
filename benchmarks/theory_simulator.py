"""`theory.from_simulator`, at its defaults, on models whose limits are known.

python benchmarks/theory_simulator.py [SEED]
"""

import sys
import time

import theory
from pmlei import base
from pmlei import models as m

COLUMNS = ("theta", "disjoint", "sliding")
MODELS = [
    m.ARMAX(0.9),
    m.MaxARMA([0.5], [2]),
    m.ARMA([0.5, 0.3], tail_index=2),
    m.AR1(0.7, 4),
    m.AR1(0.5, 10),
    m.HuslerReissMarkov(0.5),
    m.StudentMarkov(0.5, 3),
    m.ClaytonMarkov(0.23),
    m.ARCH(0.5),
    m.ARCH(0.1),
    m.GARCH(0.5, 0.45),
    m.GARCH(0.25, 0.7),
    m.GARCH(0.1, 0.85),
    m.GARCH(0.03, 0.9),
]


def main(seed=1):
    for number, model in enumerate(MODELS):
        true = theory.asymptotic_variance(model, standard_error=0.002)
        start = time.process_time()
        with base.notes_only():
            law = theory.from_simulator(model)
            found = theory.asymptotic_variance(law, rng=100 * int(seed) + number, progress=False)
        cells = (
            f"{getattr(found, name):.4f} ± {found.errors[name]:.4f} for {getattr(true, name):.4f}"
            for name in COLUMNS
        )
        holds = all(
            abs(getattr(found, name) - getattr(true, name)) <= found.errors[name]
            for name in COLUMNS
        )
        state = f"settled: {found.settled}, bounds hold: {holds}"
        print(
            f"{model}: {state}; {'; '.join(cells)}; {time.process_time() - start:.1f} s", flush=True
        )


if __name__ == "__main__":
    main(*sys.argv[1:])
