import numpy as np
import pandas as pd
import pytest

from pmlei import InputError
from tests.support.files import DAYS, VALUES, load, said, table_text, with_line

PRICES = np.abs(VALUES)
RETURNS = np.diff(np.log(PRICES))


@pytest.mark.parametrize("tail", ["upper", "lower"])
@pytest.mark.parametrize(
    ("transform", "values", "expected"),
    [
        ("negate", VALUES, -VALUES),
        ("abs", VALUES, PRICES),
        ("log-returns", PRICES, RETURNS),
        ("neg-log-returns", PRICES, -RETURNS),
        ("abs-log-returns", PRICES, np.abs(RETURNS)),
    ],
)
def test_transforms_come_after_time_order(tmp_path, transform, values, expected, tail):
    text = table_text(values=values[::-1], days=DAYS[::-1])
    series = load(tmp_path, text, transform=transform, tail=tail)
    np.testing.assert_allclose(series.values, expected if tail == "upper" else -expected)
    assert list(series._index[series._rows]) == list(DAYS[-expected.size :])


def test_no_return_spans_two_groups(tmp_path):
    text = table_text(lambda i, day, x: f"g{i // 30},{x}", "year,price", PRICES)
    series = load(tmp_path, text, transform="log-returns", group_by="year")
    np.testing.assert_allclose(series.values, np.delete(RETURNS, [28, 58]))
    assert series.bounds.tolist() == [0, 28, 57]


def test_a_return_spans_a_missing_price_only_if_that_is_dropped(tmp_path):
    text = with_line(table_text(values=PRICES), 12, f"{DAYS[10]:%F},")
    kept = load(tmp_path, text, transform="log-returns")
    assert (np.flatnonzero(np.isnan(kept.values)).tolist(), kept.n) == ([9, 10], 57)
    dropped = load(tmp_path, text, transform="log-returns", missing="drop")
    np.testing.assert_allclose(dropped.values, np.diff(np.log(np.delete(PRICES, 10))))


def test_an_empty_holiday_is_like_an_absent_one_unless_a_gap_is_asked_for(tmp_path):
    days = pd.bdate_range("2001", periods=60)
    text = with_line(table_text(values=PRICES, days=days), 12, f"{days[10]:%F},.")
    empty = load(tmp_path, text, transform="log-returns")
    absent = load(tmp_path, with_line(text, 12, ""), transform="log-returns")
    np.testing.assert_array_equal(empty.values, absent.values)
    assert "holidays" in said(empty)
    assert load(tmp_path, text, transform="log-returns", missing="gap").n == empty.n - 1


@pytest.mark.parametrize("price", ["0", "-37.63"])
def test_a_price_must_be_positive(tmp_path, price):
    text = with_line(table_text("{x}", "price", PRICES), 7, price)
    with pytest.raises(InputError, match=f"above 0, but line 7 has {price}"):
        load(tmp_path, text, transform="log-returns")
