"""Monte Carlo studies of estimators: models × estimators × tuning values × replicates.

Examples
--------
>>> import pmlei
>>> from pmlei import studies
>>> study = studies.Study(
...     [pmlei.models.ARMAX(0.5)], [pmlei.pml], tuning=[32, 64], n=2048, replicates=50
... )
>>> study.run(workers=1).to_frame()[["estimator", "tuning", "fits"]].to_numpy().tolist()
[['pml', 32.0, 50], ['pml', 64.0, 50]]
"""

from pmlei.studies._estimator import Estimator
from pmlei.studies._paper.study import PaperResult, paper_study
from pmlei.studies._result import StudyResult
from pmlei.studies._study import Study

__all__ = ["Estimator", "PaperResult", "Study", "StudyResult", "paper_study"]
