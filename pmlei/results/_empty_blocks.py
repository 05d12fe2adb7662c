"""The results of the blocks estimators that count blocks without an exceedance."""

from dataclasses import dataclass

from pmlei.results._estimate import Estimate


@dataclass(frozen=True, kw_only=True, repr=False)
class _BlocksEstimate(Estimate):
    block_size: int
    n_blocks: int

    def _settings(self) -> dict[str, str]:
        return {"block size": f"{self.block_size:,} ({self.n_blocks:,} blocks)"}


@dataclass(frozen=True, kw_only=True, repr=False)
class RSFEstimate(_BlocksEstimate):
    """An `Estimate` from `rsf`, with the options of the call and these attributes.

    Attributes
    ----------
    raw_theta : float
        The estimate before its bias is subtracted.
    tau : float
        The level reached: the mean number of exceedances in a block.
    cv2 : float
        The estimated squared coefficient of variation of the cluster size.
    n_blocks : int
        The number of disjoint blocks that the data hold.
    """

    raw_theta: float
    tau: float
    cv2: float
    blocks: str
    reduce_bias: bool

    def _title(self) -> str:
        return f"Robert, Segers and Ferro, {self.blocks} blocks"

    def _settings(self) -> dict[str, str]:
        own = {"tau": f"{self.tau:.4g}", "raw estimate": f"{self.raw_theta:.4f}"}
        return super()._settings() | own


@dataclass(frozen=True, kw_only=True, repr=False)
class RobertEstimate(_BlocksEstimate):
    """An `Estimate` from `robert`, with its `block_size`, `n_blocks` and `tau_range`."""

    tau_range: tuple[float, float]

    def _title(self) -> str:
        return "Robert's integrated estimator, disjoint blocks"

    def _settings(self) -> dict[str, str]:
        low, high = self.tau_range
        return super()._settings() | {"tau": f"{low:g} to {high:g}"}
