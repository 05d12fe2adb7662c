"""The results of the estimators that rest on a threshold."""

from dataclasses import dataclass

from pmlei.results._estimate import Estimate

_TITLES = {
    "intervals": "intervals estimator of Ferro and Segers",
    "suveges": "maximum likelihood estimator of Süveges",
    "iwls": "iterated weighted least squares",
    "runs": "runs estimator",
    "kgaps": "K-gaps maximum likelihood",
    "dgaps": "D-gaps maximum likelihood",
}


@dataclass(frozen=True, kw_only=True, repr=False)
class ThresholdEstimate(Estimate):
    """An `Estimate` from the exceedances of a threshold.

    Attributes
    ----------
    threshold : float or None
        On the scale of the data. None if it varies in time.
    quantile : float or None
        The quantile that was asked for, if one was.
    n_exceedances : int
        The number of values strictly beyond the threshold.
    """

    threshold: float | None
    quantile: float | None
    n_exceedances: int

    def _title(self) -> str:
        return _TITLES.get(self.method, self.method)

    def _settings(self) -> dict[str, str]:
        return {
            "threshold": describe_threshold(self.threshold, self.quantile),
            "exceedances": f"{self.n_exceedances:,}",
        }


@dataclass(frozen=True, kw_only=True, repr=False)
class IWLSEstimate(ThresholdEstimate):
    """From `iwls`. `converged` says whether the iteration settled."""

    converged: bool


@dataclass(frozen=True, kw_only=True, repr=False)
class RunsEstimate(ThresholdEstimate):
    """From `runs`, with its `run_length` and the number `n_clusters` that it found."""

    run_length: int
    n_clusters: int

    def _settings(self) -> dict[str, str]:
        clusters = f"{self.n_clusters:,} (run length {self.run_length:,})"
        return {**super()._settings(), "clusters": clusters}


@dataclass(frozen=True, kw_only=True, repr=False)
class GapsEstimate(ThresholdEstimate):
    """From `kgaps`, `dgaps` or `suveges`, with the options of the call and these attributes.

    Attributes
    ----------
    run_parameter : float
        K or D.
    se_observed, se_expected : float
        The standard error from those kinds of information, or NaN where that is not positive and
        finite. `se` is from the kind that `information` names.
    log_likelihood : float
        Its value at the estimate.
    n_gaps : int
        The number of times that enter the likelihood.
    """

    run_parameter: float
    censored: bool
    information: str
    se_observed: float
    se_expected: float
    log_likelihood: float
    n_gaps: int

    def _settings(self) -> dict[str, str]:
        name = "d" if self.method == "dgaps" else "k"
        options = (
            f"{name}={self.run_parameter:g}, censored={self.censored}, "
            f"information={self.information}"
        )
        return {**super()._settings(), "options": options}


def describe_threshold(threshold: float | None, quantile: float | None) -> str:
    if threshold is None:
        return "varies in time"
    return f"{threshold:.6g}" + ("" if quantile is None else f" (quantile {quantile:g})")
