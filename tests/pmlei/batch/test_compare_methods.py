"""The table of all methods: its rows, the verdicts of the test, and its plot."""

import numpy as np
import pytest

import pmlei
from pmlei.base import notes_only
from tests.support.command import run

RELEASED = ["estimate", "pml", "rsf", "robert", "intervals", "suveges", "iwls", "runs"]
RELEASED += ["kgaps", "dgaps"]
# The two extremes of a cluster are three steps apart.
X = pmlei.models.MovingMaxima([1, 0, 0, 1]).simulate(8_000, rng=1)


def compare(x=X, **options):
    with notes_only():
        table = pmlei.compare_methods(x, n_resamples=10, **options)
    return table, {record["method"]: record for record in table.attrs["estimates"]}


def test_new_rows_follow_the_released_ones_and_the_last_is_the_choice():
    table, records = compare(level=0.9)
    assert (
        list(table.index) == list(records) == [*RELEASED, "cfg", "madogram", "root", "kgaps_chosen"]
    )
    choice = pmlei.choose_threshold(X)
    expected = [choice.fit.theta, *choice.fit.confidence_interval(0.9), choice.threshold]
    assert table.loc["kgaps_chosen", ["theta", "low", "high", "threshold"]].tolist() == expected
    assert f"K = {choice.k}" in table.loc["kgaps_chosen", "notes"]


def test_each_method_is_tested_at_its_own_tuning():
    with pytest.warns(pmlei.PmleiWarning, match="information matrix test rejects"):
        pmlei.compare_methods(X, n_resamples=10)
    table, records = compare(quantile=0.98, k=3, run_length=4, d=2)
    tunings = {"suveges": {"k": 1}, "iwls": {"k": 1}, "runs": {"k": 4}, "kgaps": {"k": 3}}
    for name, tuning in (tunings | {"dgaps": {"d": 2}}).items():
        test = pmlei.information_matrix_test(X, [0.98], **tuning)
        assert records[name]["p_value"] == test.p_value.item()
    rejected = [name for name, record in records.items() if record.get("rejected")]
    assert rejected == ["suveges", "iwls", "dgaps"]
    assert [name for name in table.index if "rejects" in table.loc[name, "notes"]] == rejected
    assert "suveges, iwls: The information matrix test rejects" in table.attrs["warnings"]


def test_a_threshold_in_the_lower_tail_is_tested_on_its_own_scale():
    upper, lower = compare(threshold=30)[1], compare(-X, threshold=-30, tail="lower")[1]
    assert upper["kgaps"]["p_value"] == lower["kgaps"]["p_value"] < 0.05


def test_what_cannot_be_tested_or_chosen_says_so():
    table, records = compare(threshold=np.full(X.size, 30.0))
    assert "p_value" not in records["kgaps"]
    assert "varying threshold" in table.loc["kgaps", "notes"]
    table, _ = compare(X[:300])
    assert "too few exceedances" in table.loc["kgaps_chosen", "reason"]
    assert [text.get_text() for text in pmlei.plot_many(table).texts] == ["no estimate"]


def test_the_plot_shows_every_estimate_by_its_name_and_tuning():
    table, _ = compare(block_size=50)
    for rows in (table, table.loc[["kgaps", "pml"]]):
        ax = pmlei.plot_many(rows)
        labels = [label.get_text() for label in ax.get_yticklabels()]
        points = [
            point for line in ax.lines if line.get_marker() == "o" for point in line.get_xydata()
        ]
        drawn = {labels[int(place)].split()[0]: theta for theta, place in points}
        assert drawn == rows["theta"].to_dict()
        bars = [bar for lines in ax.collections for bar in lines.get_segments()]
        limits = {labels[int(bar[0, 1])].split()[0]: bar[:, 0].tolist() for bar in bars}
        assert limits == {name: [row.low, row.high] for name, row in rows.iterrows()}
    assert labels == ["pml (b = 50)", "kgaps (q = 0.95, K = 1)"]
    assert "rejects" in ax.get_legend().get_texts()[-1].get_text()


def test_the_command_says_why_the_methods_disagree():
    text = " ".join(run("estimate", "--example", "-m", "all", "--n-resamples", 10).out.split())
    assert "rejects this threshold with K = 1" in text
    assert "kgaps_chosen" in text
