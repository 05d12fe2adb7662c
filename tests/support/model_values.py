"""θ, θ⁴σ²_dj and θ⁴σ²_sl of the named models, from code that shares only formulas with `theory`."""

from pmlei import models as m

# The simulated rows have standard errors of 0.0003 to 0.0016, and which has which is not recorded.
LEAST_STANDARD_ERROR, LARGEST_STANDARD_ERROR = 0.0003, 0.0016
SIMULATED = [
    (m.GARCH(0.25, 0.7), "upper", 3.6251, (0.4470, 0.2557, 0.2103)),
    (m.GARCH(0.25, 0.7), "absolute", 3.6251, (0.3232, 0.1815, 0.1577)),
    (m.GARCH(0.1, 0.85), "upper", 9.0717, (0.8288, 0.4635, 0.3073)),
    (m.GARCH(0.1, 0.85), "absolute", 9.0717, (0.7393, 0.4661, 0.3418)),
    (m.GARCH(0.1, 0.85, df=6), "upper", 4.8340, (0.7946, 0.5001, 0.3565)),
    (m.GARCH(0.5, 0.45), "upper", 2.4917, (0.4197, 0.2016, 0.1616)),
    (m.GARCH(0.1, 0.9), "upper", 2, (0.0517, 0.0116, 0.0110)),
    (m.GARCH(0.05, 0.8, 0.2), "upper", 4.4517, (0.6272, 0.3980, 0.3085)),
    (m.GARCH(0.05, 0.8, 0.2), "lower", 4.4517, (0.4786, 0.2895, 0.2374)),
    (m.LogisticMarkov(0.5), "upper", 1, (0.3287, 0.1187, 0.0941)),
    (m.HuslerReissMarkov(0.5), "upper", 1, (0.2803, 0.0952, 0.0774)),
    (m.StudentMarkov(0.5, 3), "upper", 3, (0.6561, 0.3118, 0.2139)),
]
"""Each model, its tail, its tail index, and the three values."""
SUMMED = [
    (m.ARMA(ma=[-0.8, 0.5], tail_index=2), "upper", 2, (0.867725, 0.405193, 0.233964)),
    (m.ARMA([0.5, 0.3], tail_index=2), "upper", 2, (0.445714, 0.247561, 0.202383)),
    (m.ARMA([0.7], [0.4], 2), "upper", 2, (0.358779, 0.082010, 0.052738)),
    (m.ARMA([0.95], [0.4], 1), "upper", 1, (0.048214, 0.002203, 0.001674)),
]
