"""The result of the moment estimators."""

from dataclasses import dataclass

from pmlei.results._empty_blocks import _BlocksEstimate


@dataclass(frozen=True, kw_only=True, repr=False)
class MomentEstimate(_BlocksEstimate):
    """An `Estimate` from `cfg`, `madogram` or `root`, with the options of the call.

    Attributes
    ----------
    raw_theta : float
        The estimate before any bias is removed.
    cv2 : float
        The variation in cluster size behind the standard error and the bias correction. It is 0
        for clusters of one size, and for ARMAX it is their squared coefficient of variation.
    p : float or None
        The order of the root, for `root`.
    n_blocks : int
        The number of disjoint blocks that the data hold.
    """

    raw_theta: float
    cv2: float
    p: float | None
    variant: str
    blocks: str
    reduce_bias: bool
    align: str

    def _title(self) -> str:
        name = "CFG" if self.method == "cfg" else self.method
        order = "" if self.p is None else f" with p = {self.p:g}"
        return f"{name} estimator{order}, {self.blocks} blocks"

    def _settings(self) -> dict[str, str]:
        return super()._settings() | {
            "raw estimate": f"{self.raw_theta:.4f}",
            "options": f"variant={self.variant}, reduce_bias={self.reduce_bias}",
        }
