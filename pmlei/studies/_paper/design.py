"""The paper's models and estimators."""

import math

from pmlei.models import ARCH, ARMAX, ClaytonMarkov, Model, SquaredARCH
from pmlei.results._estimate import Estimate
from pmlei.results._uncertainty import Wald
from pmlei.studies._estimator import Estimator

REPLICATES = 10_000
BLOCK_SIZES = (4, 8, 16, 32, 64, 128, 256, 512)

# In the order of Table 1, with the θ that the paper quotes. Those of the ARCH models are off by
# up to 0.009. The paper lists the copula's parameters and their θ in opposite orders.
_FAMILIES = {
    "ARMAX": (ARMAX, {0.75: 0.25, 0.5: 0.5, 0.25: 0.75, 0: 1}),
    "squared ARCH": (SquaredARCH, {0.99: 0.422, 0.9: 0.46, 0.5: 0.727, 0.1: 0.997}),
    "ARCH": (ARCH, {0.99: 0.571, 0.7: 0.721, 0.5: 0.835, 0.1: 0.999}),
    "Clayton": (ClaytonMarkov, {1.9: 0.2, 1.06: 0.4, 0.68: 0.6, 0.41: 0.8, 0.23: 0.95}),
}
MODELS: dict[str, tuple[Model, float]] = {
    f"{family} {parameter}": (model(parameter), theta)
    for family, (model, thetas) in _FAMILIES.items()
    for parameter, theta in thetas.items()
}

COMPARED = ("B sliding", "N sliding", "RSF", "Intervals", "Süveges", "Robert")
"""The estimators of Table 1."""
WITH_INTERVALS = ("B disjoint", "B sliding", "N disjoint", "N sliding")
"""Those of Tables 2 and 3."""


def paper_interval(fit: Estimate, level: float) -> tuple[float, float]:
    """The interval of Section 7.2, centred on the clipped estimate as the tables' captions say.

    A negative variance is taken as 0, which covers only where the estimate and θ are both 1.
    """
    return Wald(fit.theta, 0.0 if math.isnan(fit.se) else fit.se).limits(level, "normal")


def estimators() -> dict[str, Estimator]:
    def pml(blocks: str, variant: str, bias: str) -> Estimator:
        return Estimator("pml", blocks=blocks, variant=variant, bias=bias, interval=paper_interval)

    return {
        "B sliding": pml("sliding", "bb", "full"),
        "N sliding": pml("sliding", "northrop", "leave-out"),
        "RSF": Estimator("rsf", interval=False),
        "Intervals": Estimator("intervals", interval=False),
        "Süveges": Estimator("suveges", interval=False),
        "Robert": Estimator("robert", interval=False),
        "B disjoint": pml("disjoint", "bb", "full"),
        "N disjoint": pml("disjoint", "northrop", "leave-out"),
    }
