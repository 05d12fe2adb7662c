"""The R examples of the manual run through reticulate, and print their lines marked `#>`."""

import re

from tests.support.features import require
from tests.support.rscript import run_script
from tests.support.shared import ROOT

PAGE = (ROOT / "docs" / "from-r.md").read_text(encoding="utf-8")
CODE = "".join(re.findall(r"^```r\n(.*?)^```", PAGE, re.M | re.S))
# What the page says in prose.
CLAIMS = """
gappy <- replace(x, c(10, 200), NA)
stopifnot(
  pmlei$pml(gappy, 50)$n == 4998,
  pmlei$kgaps(as.numeric(gappy > 20), threshold = 0.5)$n_exceedances == length(which(gappy > 20)),
  pmlei$kgaps(pmlei$Sample$from_columns(as.data.frame(years)))$theta == pmlei$kgaps(seasons)$theta,
  pmlei$information_matrix_test(x, thresholds = list(45), k = 1)$values[[1]] == 45,
  length(pmlei$pml(x[1:100], 20)$to_dict()$notes) > 0,
  grepl("standard error", reticulate::py_str(fit)),
  inherits(try(pmlei$pml(x, 50.5), silent = TRUE), "try-error")
)
"""


def test_the_examples_print_what_the_page_shows():
    require("reticulate")
    done = run_script(CODE + CLAIMS)
    assert done.returncode == 0, done.stderr
    shown = re.findall(r"^#> (.*)", CODE, re.M)
    assert shown
    assert [line.rstrip() for line in done.stdout.splitlines()] == shown
