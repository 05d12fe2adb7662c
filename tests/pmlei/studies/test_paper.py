"""The paper's study in a quick version, and its case study."""

import math
import re

import pandas as pd
import pytest

import pmlei
from pmlei import studies
from pmlei.studies._paper import design, published
from pmlei.studies._paper.comparison import compare
from tests.support.command import run
from tests.support.shared import SHARED, needs_shared, shared_table

REPLICATES = 60


@pytest.fixture(scope="module")
def quick(tmp_path_factory):
    folder, panels = tmp_path_factory.mktemp("paper"), {}
    with pytest.MonkeyPatch.context() as patch:
        # Rendering 75 panels would cost more than the study.
        patch.setattr(
            pmlei.io, "write_figure", lambda ax, to: panels.update({to.name: len(ax.figure.axes)})
        )
        outcome = run(
            "study", "paper", "--replicates", REPLICATES, "--workers", 1, "-o", folder, "--json"
        )
    return outcome.json(), folder, panels


def test_the_design_is_the_papers(quick):
    frame = pd.DataFrame(quick[0]["results"])
    assert frame["model"].nunique() == 17
    assert frame["tuning"].unique().tolist() == [2**power for power in range(2, 10)]
    assert len(frame) == 17 * 8 * 8
    assert (frame["fits"] == REPLICATES).all()
    assert "n = 8,192" in quick[0]["study"]
    assert "10,000 replicates" in repr(studies.paper_study())


def test_the_tables_and_figures_are_written(quick):
    report, folder, panels = quick
    assert pd.read_csv(folder / "comparison.csv")["table"].value_counts().to_dict() == {
        1: 113,
        2: 96,
        3: 96,
    }
    first = report["comparison"][0]
    assert f"{first['ours']:.2f} / 0.91" in (folder / "tables.md").read_text(encoding="utf-8")
    assert panels == {
        "mse.png": 17,
        "squared_bias.png": 17,
        "variance.png": 17,
        "variance_mse.png": 12,
        "variance_bias.png": 12,
    }


def test_python_gets_what_the_command_prints():
    result = studies.paper_study(replicates=2, seed=4).run(workers=1)
    arguments = "study", "paper", "--replicates", 2, "--seed", 4, "--workers", 1
    report = run(*arguments, "--json").json()
    assert report.pop("seconds") > 0
    assert report == result.to_dict()
    assert len(result.comparison()) == len(report["comparison"]) == 305
    assert run(*arguments).out == f"{result}\n"
    assert "published" in result._repr_html_()


def test_a_quick_run_is_near_the_published_values(quick):
    cells = pd.DataFrame(quick[0]["comparison"])
    # The manual gives the reasons for the copula rows and for θ near 1.
    mse = cells[
        (cells["table"] == 1) & ~cells["model"].str.contains("Clayton") & (cells["theta"] < 0.9)
    ]
    assert len(mse) == 54
    # The error of an MSE is about √(2 / replicates) of it.
    assert (
        (mse["ours"] / mse["published"]).map(math.log).abs() < 4 * math.sqrt(2 / REPLICATES)
    ).all()
    coverage = cells[cells["table"] == 3]
    assert (coverage["ours"] - coverage["published"]).abs().max() < 4 * math.sqrt(0.25 / REPLICATES)
    assert not cells.query("model == 'Clayton 1.9' and estimator == 'B sliding'")["agrees"].item()


@pytest.mark.parametrize(
    ("coverage", "mse", "agrees"), [(0.651, 1.66, True), (0.66, 1.68, False), (0.6, 1.48, False)]
)
def test_agreement_allows_for_rounding_and_both_errors(coverage, mse, agrees):
    # Published: 0.63 ± 0.0255 and 1.58 ± 0.0899, by 0.005 + 3 √2 se.
    frame = pd.DataFrame({"tuning": design.BLOCK_SIZES}).assign(
        model="ARMAX 0.5", theta=0.5, fits=10_000, coverage=coverage, coverage_se=0.005
    )
    frame = frame.assign(mse=mse / 1000, mse_se=2e-5)
    cells = compare(
        pd.concat([frame.assign(estimator=name) for name in ("B sliding", "B disjoint")])
    )
    chosen = [cell.agrees for cell in cells if cell.published in (0.63, 1.58)]
    assert chosen == [agrees, agrees]


def test_the_papers_interval_is_centred_on_the_clipped_estimate():
    fit = pmlei.pml(pmlei.models.IID().simulate(8192, rng=1), 8, blocks="disjoint")
    assert fit.confidence_interval() == (1, 1)
    reach = 1.959964 * fit.se
    assert design.paper_interval(fit, 0.95) == pytest.approx((1 - reach, 1 + reach))


@needs_shared
def test_the_published_values_are_those_of_the_paper():
    source = (SHARED / "paper.tex").read_text(encoding="utf-8").replace(r"\bf", "")

    def rows(label, skip):
        end = source.rindex(r"\end{tabular}", 0, source.index(rf"\label{{{label}}}"))
        lines = source[source.rindex(r"\begin{tabular}", 0, end) : end].split(r"\\")[skip:-1]
        return [[re.findall(r"[\d.]+", cell) for cell in line.split("&")] for line in lines]

    for model, (theta, *cells) in zip(design.MODELS, rows("tab:minmse", 1), strict=True):
        assert design.MODELS[model][1] == float(theta[0])
        for name, ours, cell in zip(
            design.COMPARED, published.MINIMAL_MSE[model], cells, strict=True
        ):
            unclipped = published.MINIMAL_UNCLIPPED_MSE.get((model, name))
            assert list(map(float, cell)) == [
                value for value in (ours, unclipped) if value is not None
            ]
    for letter, label in (("B", "tab:coverage1"), ("N", "tab:coverage2")):
        halves = (published.COVERAGE[f"{letter} {blocks}"] for blocks in ("disjoint", "sliding"))
        ours = [[size, *values] for half in halves for size, values in half.items()]
        assert ours == [[float(cell[0]) for cell in row[1:]] for row in rows(label, 2)]


@needs_shared
@pytest.mark.parametrize(("size", "theta"), [(43 * 150, 0.284), (6550, 0.285)])
def test_the_case_study_on_the_sp500(size, theta):
    """With the series cut to whole blocks, and with all of it."""
    returns = shared_table("sp500").set_index("date")["log_return"]["1990-01-04":"2015-12-30"]
    assert len(returns) == 6550
    fit = pmlei.pml(returns.to_numpy()[:size], 150, tail="lower")
    low, high = fit.confidence_interval()
    assert round(fit.theta, 3) == theta
    # The paper has 0.29 and a "width" of 0.10, which is half of this.
    assert round(high - low, 2) == 0.19
