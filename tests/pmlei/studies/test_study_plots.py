import numpy as np
import pytest

import pmlei
from tests.support.studies import small_study


@pytest.fixture(scope="module")
def result():
    with pytest.warns(pmlei.PmleiWarning, match="fits failed"):
        return small_study({"_never": lambda x, b: 1 / 0}).run(workers=1)


@pytest.mark.parametrize("statistic", ["mse", "squared_bias", "coverage", "variance_bias"])
def test_a_panel_shows_the_values_of_its_model(result, statistic):
    axes = result.plot(statistic).axes
    assert [ax.get_title() for ax in axes] == ["armax, θ = 0.5", "noise, θ = 1"]
    rows = result.to_frame().eval("squared_bias = bias ** 2").iloc[:2]
    curve = next(line for line in axes[0].lines if line.get_color() == "C0")
    np.testing.assert_allclose(curve.get_xydata(), rows[["tuning", statistic]])


def test_failed_fits_are_marked_and_untuned_estimators_are_level(result):
    figure = result.plot()
    labels = [text.get_text() for text in figure.legends[0].get_texts()]
    assert labels == ["pml", "intervals", "fragile", "_never", "some fits failed"]
    lines = figure.axes[0].lines
    crosses = [line for line in lines if line.get_marker() == "x"]
    assert {c.get_color() for c in crosses if np.isfinite(c.get_ydata()).any()} == {"C2", "C3"}
    (level,) = (line for line in lines if line.get_linestyle() == "--")
    assert level.get_ydata().tolist() == [result.to_frame()["mse"][4]] * 2


def test_what_cannot_be_drawn_is_refused(result):
    with pytest.raises(pmlei.InputError, match="statistic must be one of"):
        result.plot("colour")
    with pytest.raises(pmlei.InputError, match="nothing to draw"):
        small_study(estimators=["intervals"], replicates=2).run(workers=1).plot("coverage")
