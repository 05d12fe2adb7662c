"""Frames of other libraries, and a threshold for each series."""

import numpy as np
import pandas as pd
import pytest

import pmlei
from pmlei import estimate_many
from pmlei.base import ArgumentError

DAYS = pd.date_range("2001", periods=2000, name="day")
FRAME = pd.DataFrame(
    {name: pmlei.models.ARMAX(0.5).simulate(2000, rng=i) for i, name in enumerate("abc")}, DAYS
)
THRESHOLDS = {"a": 5.0, "b": 10.0, "c": 20.0}
EXPECTED = [pmlei.runs(FRAME[name], threshold=u).theta for name, u in THRESHOLDS.items()]


@pytest.mark.parametrize("library", ["pandas", "pyarrow", "pyarrow dates", "polars", "polars lazy"])
def test_a_frame_of_any_library_with_a_column_of_dates(library):
    module = pytest.importorskip(library.split()[0])
    gappy = FRAME.drop(DAYS[500:600]).mask(FRAME > 500)
    table = gappy.sample(frac=1, random_state=1).reset_index()
    if library == "pyarrow dates":
        table["day"] = table["day"].dt.date
    if library != "pandas":
        table = module.table(table) if "pyarrow" in library else module.from_pandas(table)
    found = estimate_many(table.lazy() if "lazy" in library else table, method="kgaps")
    pd.testing.assert_series_equal(found["theta"], estimate_many(gappy, method="kgaps")["theta"])


@pytest.mark.parametrize(
    "threshold",
    [
        THRESHOLDS,
        pd.Series(THRESHOLDS)[::-1],
        [5, 10, 20],
        np.tile([5, 10, 20], (2000, 1)),
        pd.DataFrame(THRESHOLDS, DAYS)[["c", "a", "b"]],
    ],
    ids=lambda each: type(each).__name__,
)
def test_a_threshold_for_each_column(threshold):
    assert estimate_many(FRAME, method="runs", threshold=threshold)["theta"].tolist() == EXPECTED


def test_a_threshold_in_time_is_shared_and_a_missing_one_is_a_reason():
    rising = pd.Series(np.linspace(5, 20, 2000), DAYS)
    found = estimate_many(FRAME, method="runs", threshold=rising)
    assert found["theta"]["b"] == pmlei.runs(FRAME["b"], threshold=rising).theta
    found = estimate_many(FRAME.to_numpy().T, axis=1, method="runs", threshold=[5, np.nan, 20])
    assert found["reason"].tolist() == ["", "threshold is missing or infinite for this series", ""]


@pytest.mark.parametrize(
    ("threshold", "message"), [({"a": 1}, "'b', 'c'"), ([1, 2], "shape"), (list("abc"), "numbers")]
)
def test_thresholds_that_do_not_fit_the_table(threshold, message):
    with pytest.raises(ArgumentError, match=message):
        estimate_many(FRAME, method="runs", threshold=threshold)


@pytest.mark.parametrize("chunks", [None, {"lat": 1, "time": 700}])
def test_a_threshold_map(chunks):
    xr = pytest.importorskip("xarray", reason="needs the dask extra")
    values = np.stack([FRAME.to_numpy(), 2 * FRAME.to_numpy()], axis=1)
    grid = xr.DataArray(values, {"time": DAYS.rename("time"), "lat": [50, 51], "lon": [1, 2, 3]})
    thresholds = grid.isel(time=0).copy(data=[[5.0, 10, 20], [10, 20, 40]])
    grid = grid if chunks is None else grid.chunk(chunks)
    for given in (thresholds, thresholds.T, thresholds.to_numpy(), thresholds + 0 * grid):
        found = estimate_many(grid, method="runs", threshold=given)
        assert found["theta"].to_numpy().tolist() == [EXPECTED] * 2
    by_lon = estimate_many(grid, method="runs", threshold=thresholds.sel(lat=50))
    assert by_lon["threshold"].to_numpy().tolist() == [[5, 10, 20]] * 2
    with pytest.raises(ArgumentError, match="does not lie on the data's grid"):
        estimate_many(grid, method="runs", threshold=thresholds.assign_coords(lat=[51, 52]))


def test_a_table_in_which_nothing_could_be_fitted_warns():
    with pytest.warns(pmlei.PmleiWarning, match="No series could be fitted.*no exceedances"):
        assert estimate_many(FRAME, method="runs", threshold=1e12)["theta"].isna().all()


def test_an_arrow_record_batch():
    batch = pytest.importorskip("pyarrow").RecordBatch.from_pandas(FRAME[::-1].reset_index())
    assert estimate_many(batch, method="runs", threshold=THRESHOLDS)["theta"].tolist() == EXPECTED


def test_a_column_of_dates_as_text_gets_a_warning():
    table = FRAME.set_axis(DAYS.strftime("%Y-%m-%d")).reset_index()
    with pytest.warns(pmlei.SuspectDataWarning, match="dates as text"):
        assert list(estimate_many(table, method="runs", quantile=0.9).index) == list("abc")


@pytest.mark.parametrize("library", ["pandas", "polars"])
@pytest.mark.parametrize("rows", [1, len(FRAME)])
def test_a_frame_of_thresholds_goes_by_its_names(library, rows):
    frame = pytest.importorskip(library).DataFrame({k: [THRESHOLDS[k]] * rows for k in "cba"})
    assert estimate_many(FRAME, method="runs", threshold=frame)["theta"].tolist() == EXPECTED


def test_a_threshold_with_other_dates_is_an_error_and_no_failed_fit():
    with pytest.raises(pmlei.InputError, match="different indexes"):
        estimate_many(FRAME, method="runs", threshold=pd.Series(5.0, DAYS[::-1]))


def test_a_map_as_a_frame_goes_by_the_names_of_its_axes():
    xr = pytest.importorskip("xarray")
    values = FRAME.to_numpy()[:, :, None] * [1, 2, 3]
    grid = xr.DataArray(values, {"valid_time": DAYS.to_numpy(), "y": [1, 2, 3], "x": [4, 5, 6]})
    thresholds = grid.quantile(0.9, "valid_time")
    expected = estimate_many(grid, method="runs", threshold=thresholds)["theta"]
    frame = thresholds.T.to_pandas()
    assert estimate_many(grid, method="runs", threshold=frame)["theta"].equals(expected)
    with pytest.raises(ArgumentError, match="axes"):
        estimate_many(grid, method="runs", threshold=frame.rename_axis(index=None))


def test_a_dataset_is_refused_with_the_name_of_a_variable():
    pytest.importorskip("xarray")
    dataset = FRAME.to_xarray()
    for call in (
        lambda: estimate_many(dataset),
        lambda: pmlei.pml(dataset, 20),
        lambda: estimate_many(dataset["a"], method="runs", threshold=dataset),
    ):
        with pytest.raises(pmlei.InputError, match="pick a variable, such as 'a'"):
            call()
