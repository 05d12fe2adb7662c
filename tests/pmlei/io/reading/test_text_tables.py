import bz2
import gzip
import lzma

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pmlei import InputError, SuspectDataWarning
from pmlei.io._reading import limits
from tests.support.files import DAYS, VALUES, load, said, table_text, warnings_of, with_line

CLEAN = table_text()
BARE = table_text("{x}", "flow")
PAIRS = table_text("{x},{x}", "flow,other")


def european(x):
    return f"{x:,}".translate(str.maketrans(",.", ".,"))


DATED = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows-1252": f"Liège, débit\n\n{CLEAN}".encode("cp1252"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "old Mac line ends": CLEAN.replace("\n", "\r"),
    "gzip": gzip.compress(CLEAN.encode()),
    "bzip2": bz2.compress(CLEAN.encode()),
    "xz": lzma.compress(CLEAN.encode()),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": table_text("  {day:%Y-%m-%d} {x:12}", "  date   flow"),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "spaces and decimal commas": CLEAN.replace(",", " ").replace(".", ","),
    "Excel's hint": "sep=;\n" + CLEAN.replace(",", ";"),
    "thousands commas": table_text('{day:%Y-%m-%d},"{x:,}"'),
    "thousands points": table_text(lambda i, day, x: f"{day:%F};{european(x)}", "date;flow"),
    "thousands spaces": table_text("{day:%F},{x:_}").replace("_", "\u202f"),
    "thousands apostrophes": table_text("{day:%F},{x:_}").replace("_", "'"),
    "currency": table_text(lambda i, day, x: f"{day:%F}," + (f"${x}" if x > 0 else f"(${-x})")),
    "minus sign": CLEAN.replace(",-", ",−"),
    "title": f"River Wye, 2001\nStation,55023\nLatitude,51.8\n\n{CLEAN}",
    "comments": with_line(f'# a 5" gauge\n# 1,2\n{CLEAN}', 9, "# moved, 3 m", insert=True),
    "commented header": f"# {CLEAN}",
    "units": with_line(CLEAN, 2, ",m3/s", insert=True),
    "a logger's subheadings": table_text(
        '"{day:%F %T}",{i},{x}',
        '"TOA5","CR1000"\n"time","record","flow"\n"TS","RN","m3/s"\n,,"Avg"',
    ),
    "footer": f"{CLEAN}Total,123\n\nSource: the agency\n",
    "empty rows": with_line(with_line(CLEAN, 9, "", insert=True), 20, ",", insert=True),
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "R's write.csv": table_text('"{i}",{day:%F},{x}', '"","date","flow"'),
    "R's write.table": table_text('"{i}" {day:%F} {x}', '"date" "flow"'),
    "dates as row names": table_text('"{day:%F}" {x}', '"flow"'),
    "labels and a constant": table_text('{day:%F},"Ross, Wye",55023,{x}', "date,site,id,flow"),
    "header over two lines": table_text(header='"the\ndate",flow'),
    "newest first": table_text(values=VALUES[::-1], days=DAYS[::-1]),
}
UNDATED = {
    "one column": BARE,
    "title": f"Flow at Ross, 2001\n{BARE}",
    "decimal commas": BARE.replace(".", ","),
    "thousands": table_text("{x:,}", "flow"),
    "thousands spaces": table_text("{x:_}", "flow").replace("_", " "),
    "double spacing": BARE.replace("\n", "\n\n"),
    "blank lines at the ends": f"\n\n{BARE}\n\n",
    "numpy's header": f"# {BARE}",
    "metadata": "Station,55023\nLatitude,51.8\n" + table_text("Ross,{x}", "site,flow"),
    "row numbers": table_text("{i},{x}", "id,flow"),
    "pandas's index": table_text("{i},{x}", ",flow"),
    "R's row names": table_text("r{i}\t{x}", "flow"),
    "full-width digits": BARE.translate(str.maketrans("0123.", "０１２３．")),
}


@pytest.mark.parametrize("content", DATED.values(), ids=DATED)
def test_dated_forms_read_as_the_clean_file(tmp_path, content):
    series = load(tmp_path, content)
    np.testing.assert_array_equal(series.values, VALUES)
    assert series.name == "flow"
    assert list(series._index[series._caller_rows()]) == list(DAYS)
    assert warnings_of(series) == []


@pytest.mark.parametrize("content", UNDATED.values(), ids=UNDATED)
def test_undated_forms_read_as_the_clean_file(tmp_path, content):
    series = load(tmp_path, content)
    np.testing.assert_array_equal(series.values, VALUES)
    assert series.name == "flow"


@pytest.mark.parametrize("row", ["{x}", "{x:.17e}", "{day:%F},{x}", "{i} {x}", "{i}\t{x}"])
def test_a_file_without_a_header_keeps_its_first_row(tmp_path, row):
    np.testing.assert_array_equal(load(tmp_path, table_text(row, None)).values, VALUES)


@pytest.mark.parametrize("name", ["flow", "FLOW", " Flow", "2"])
def test_a_column_is_found_in_any_case_or_by_position(tmp_path, name):
    text = table_text("{day:%F},{x},7.{i}", "Date,Flow,Stage")
    np.testing.assert_array_equal(load(tmp_path, text, column=name).values, VALUES)


@pytest.mark.parametrize("header", [",0,1", "date,1001,1002"])
def test_numbers_may_name_the_columns(tmp_path, header):
    text = table_text("{i},{x},2{i}.5" if header[0] == "," else "{day:%F},{x},{i}.5", header)
    np.testing.assert_array_equal(load(tmp_path, text, column=header.split(",")[1]).values, VALUES)


@pytest.mark.parametrize("line", [2, 3, 30, 61])
@pytest.mark.parametrize("word", ["NA", "NaN", "null", "#N/A", ".", '""'])
def test_words_for_missing_keep_their_place(tmp_path, word, line):
    expected = np.where(np.arange(60) == line - 2, np.nan, VALUES)
    for text, start in ((BARE, ""), (CLEAN, f"{DAYS[line - 2]:%F},"), (PAIRS, None)):
        row = f"{word},1.5" if start is None else start + word
        if row != '""' or 2 < line < 61:
            series = load(tmp_path, with_line(text, line, row), column="flow")
            np.testing.assert_array_equal(series.values, expected)


def test_a_blank_line_in_one_column_is_a_missing_value_and_is_warned_of(tmp_path):
    series = load(tmp_path, with_line(BARE, 12, ""))
    assert np.flatnonzero(np.isnan(series.values)).tolist() == [10]
    assert warnings_of(series) == [SuspectDataWarning]
    assert "line 12" in said(series)


@pytest.mark.parametrize("line", [2, 3, 30, 61])
@pytest.mark.parametrize("word", ["oops", "about 12", "1_0", "12.5.1"])
def test_a_stray_word_names_its_line(tmp_path, word, line):
    rows = {BARE: word, CLEAN: f"{DAYS[line - 2]:%F},{word}", PAIRS: f"{word},1.5"}
    for text, row in rows.items():
        with pytest.raises(InputError, match=f"line {line} has '{word}'"):
            load(tmp_path, with_line(text, line, row), column="1" if text is PAIRS else None)


@pytest.mark.parametrize("code", ["-9999", "9999.9", "1e+20"])
def test_a_sentinel_is_warned_of_until_it_is_declared(tmp_path, code):
    text = with_line(with_line(BARE, 5, code), 9, code)
    assert f'na_values="{code}"' in said(load(tmp_path, text))
    declared = load(tmp_path, text, na_values=[code])
    assert (declared.n, warnings_of(declared)) == (58, [])


def test_a_real_value_of_999_is_no_sentinel(tmp_path):
    values = np.append(np.random.default_rng(1).integers(0, 990, 59), 999)
    assert warnings_of(load(tmp_path, table_text(values=values))) == []


def test_a_word_may_be_declared_missing(tmp_path):
    assert load(tmp_path, with_line(BARE, 5, "Ice"), na_values=["ice"]).n == 59


WHOLE = np.abs(VALUES).round().astype(int)
AMBIGUOUS = {
    "column": (PAIRS, "'flow', 'other'.*column", {"column": "flow"}, VALUES),
    "1,234": (
        table_text('{day:%F},"{x:,}"', values=WHOLE),
        "line .* decimals or thousands.*decimal",
        {"decimal": "."},
        WHOLE,
    ),
    "1.234": (
        table_text(lambda i, day, x: f"{day:%F};{european(x)}", "date;flow", WHOLE),
        "decimals or thousands.*decimal",
        {"decimal": ","},
        WHOLE,
    ),
    "1,5 alone": (
        table_text("{x}", None).replace(".", ","),
        "one number or two.*decimal",
        {"decimal": ","},
        VALUES,
    ),
    "one-word title": (f"Wye\n{BARE}", "line 2.*skip", {"skip": 1}, VALUES),
}


@pytest.mark.parametrize("case", AMBIGUOUS.values(), ids=AMBIGUOUS)
def test_what_is_ambiguous_names_the_option_that_settles_it(tmp_path, case):
    text, message, options, expected = case
    with pytest.raises(InputError, match=message):
        load(tmp_path, text)
    np.testing.assert_array_equal(load(tmp_path, text, **options).values, expected)


def test_three_decimals_throughout_are_decimals(tmp_path):
    values = np.round(1 + np.abs(VALUES) / 1000, 3)
    for text in (table_text("{x:.3f}", "x", values), table_text("{i};{x:.3f}", "i;x", values)):
        np.testing.assert_array_equal(load(tmp_path, text).values, values)
    np.testing.assert_array_equal(load(tmp_path, text.replace(".", ",")).values, values)


def test_another_code_page_can_be_named(tmp_path):
    content = table_text(header="date,průtok").encode("cp1250")
    assert "Windows-1252" in said(load(tmp_path, content))
    assert load(tmp_path, content, encoding="cp1250").name == "průtok"


REFUSED = {
    "empty": ("", {}, "empty"),
    "all skipped": (CLEAN, {"skip": 500}, "skip 500 passes the end"),
    "header alone": ("date,flow\n", {}, "no numbers"),
    "binary": (bytes(range(256)) * 4, {}, "not text"),
    "damaged gzip": (gzip.compress(CLEAN.encode())[:-30], {}, "damaged"),
    "unquoted decimal commas": (CLEAN.replace(".", ","), {}, "line 2 has 3 cells"),
    "unquoted thousands": (table_text("{day:%F},{x:,}"), {}, "has 3 cells"),
    "open quotation": (with_line(CLEAN, 9, '2001-01-08,"3'), {}, "line 9.*quotation"),
    "short row between spaces": (
        with_line(table_text("{x} {x} {x}", "a b c"), 7, "1.5 2.5"),
        {"column": "b"},
        "line 7 has 2 cells",
    ),
    "stray word beside a label": (
        with_line(table_text("Ross,{x}", "site,flow"), 2, "Ross,dry"),
        {},
        "line 2 has 'dry'",
    ),
    "mixed decimal marks": (with_line(BARE, 7, '"1,5"'), {}, "line 7.*decimal"),
    "row numbers alone": (table_text("{i},Ross", "id,site"), {}, "no column holds"),
    "unknown column": (CLEAN, {"column": "stage"}, "only 'date', 'flow'"),
    "dates as data": (CLEAN, {"column": "date"}, "holds dates"),
    "two of a name": (table_text("{x},{x}", "a,a"), {"column": "a"}, "position, 1 or 2"),
    "unknown encoding": (CLEAN, {"encoding": "hex"}, "not a known text encoding"),
    "sheet of text": (CLEAN, {"sheet": "1"}, "sheet"),
    "missing refused": (with_line(BARE, 7, "NA"), {"missing": "raise"}, "line 7"),
}


@pytest.mark.parametrize("case", REFUSED.values(), ids=REFUSED)
def test_a_refusal_names_its_cause(tmp_path, case):
    content, options, message = case
    with pytest.raises(InputError, match=message):
        load(tmp_path, content, **options)


@pytest.mark.parametrize(("limit", "size"), [("MAX_BYTES", 1000), ("MAX_CELLS", 100)])
def test_limits_hold_for_packed_files_too(tmp_path, monkeypatch, limit, size):
    monkeypatch.setattr(limits, limit, size)
    for content in (CLEAN, gzip.compress(CLEAN.encode())):
        with pytest.raises(InputError, match="limit"):
            load(tmp_path, content)


PIECES = [*',;\t \n\n\n"#.-', "1", "23", "4.5", "x", "NA", "2001-01-02", "1/2/03", "12:30", "date"]


@given(st.lists(st.sampled_from(PIECES), max_size=40).map("".join))
def test_any_text_is_read_or_clearly_refused(tmp_path_factory, text):
    try:
        series = load(tmp_path_factory.getbasetemp(), text)
    except InputError:
        return
    assert series.n >= 2


def test_without_dates_skipped_rows_are_warned_of_and_the_order_is_said(tmp_path):
    series = load(tmp_path, with_line(table_text("{x},{x}", "a,b"), 12, ","), column="a")
    assert warnings_of(series) == [SuspectDataWarning]
    assert "line 12" in said(series)
    assert "No dates were found" in said(series)
    assert "No dates" not in said(load(tmp_path, BARE))


@pytest.mark.parametrize(
    "text",
    [
        table_text("{day:%F %T} EST,{x}", "time,flow"),
        table_text("2001-01-01 00:{day:%d}:{day:%m} {x}", "time flow"),
        table_text("{i} {x}", "#id flow\n#no m3/s"),
        table_text("s{i},{x}", "sample,flow") + "Max,9000\nMinimum:,-9000\n",
    ],
    ids=["spaces within a cell", "one name for date and time", "units in a comment", "summaries"],
)
def test_a_named_column_is_found_whole(tmp_path, text):
    series = load(tmp_path, text, column="flow", dates=False)
    np.testing.assert_array_equal(series.values, VALUES)
