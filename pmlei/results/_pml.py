"""The result of the pseudo maximum likelihood estimator."""

from dataclasses import dataclass

from pmlei.results._estimate import Estimate


@dataclass(frozen=True, kw_only=True, repr=False)
class PMLEstimate(Estimate):
    """An `Estimate` from `pml`, with the options of the call and these attributes.

    Attributes
    ----------
    raw_theta : float
        The reciprocal of the mean pseudo-observation, before any term is subtracted.
    sigma2 : float
        σ̂² for the chosen kind of blocks, even where it is not positive.
    n_blocks : int
        The number k of disjoint blocks that the data hold.
    """

    raw_theta: float
    sigma2: float
    block_size: int
    n_blocks: int
    variant: str
    blocks: str
    bias: str
    variance: str
    align: str

    def _title(self) -> str:
        return f"pseudo maximum likelihood, {self.blocks} blocks"

    def _settings(self) -> dict[str, str]:
        return {
            "block size": f"{self.block_size:,} ({self.n_blocks:,} blocks)",
            "raw estimate": f"{self.raw_theta:.4f}",
            "options": f"variant={self.variant}, bias={self.bias}, variance={self.variance}",
        }
