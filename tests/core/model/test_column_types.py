import math

import pytest

from aligndesk.core.model.column_types import ColumnType, iso_dates, typed_column


@pytest.mark.parametrize(
    "texts",
    [
        ["1234.5", "-2", "NA"],
        ["1234,5", "−2", ""],
        ["1,234.5", "-2.0", "n/a"],
        ["1.234,5", "-2", "?"],
        ["1 234,5", "-2", "-"],
        ["１２３４．５", "-2", ""],
        ["1.2345E+03", "-2%", ""],
    ],
)
def test_numbers_are_read_in_any_locale(texts):
    column = typed_column(texts)
    assert (column.type, column.doubt) == (ColumnType.NUMBER, "")
    assert column.values == pytest.approx([1234.5, -2, math.nan], nan_ok=True)


@pytest.mark.parametrize(
    "texts",
    [
        ["2015-01-02", "2015-12-31"],
        ["02/01/2015", "31/12/2015"],
        ["1/2/2015", "12/31/2015"],
        ["02.01.2015", "31.12.2015"],
        ["02-Jan-2015", "December 31, 2015"],
        ["2015/01/02 10:00", "2015-12-31T23:00:00Z"],
    ],
)
def test_dates_become_decimal_years(texts):
    column = typed_column(texts)
    assert column.type is ColumnType.DATE
    assert column.values == pytest.approx([2015 + 1.5 / 365, 2015 + 364.5 / 365], abs=1e-9)


def test_an_incomplete_date_is_the_middle_of_its_month_or_year():
    column = typed_column(["2015", "2015-XX-XX", "2015-01", "Jan-2015"])
    assert column.values == pytest.approx([2015.5] * 2 + [2015 + 15.5 / 365] * 2, abs=1e-9)


@pytest.mark.parametrize(
    ("texts", "cause"),
    [
        (["03/07/2016", "01/02/2016"], "03/07/2016 may be 2016-07-03 or 2016-03-07"),
        (["13/07/2016", "07/14/2016"], "13/07/2016 has the day first and 07/14/2016 the month"),
        (["13/07/16", "14/07/16"], "century"),
        (["2016-02-01", "2016-02-02", "2016-02-03", "2016-02-30"], "'2016-02-30' is not a date"),
        (["1", "2", "3", "4", "about 5"], "'about 5' is not a number"),
        (["1,234", "12"], "decimals or thousands"),
    ],
)
def test_an_ambiguous_column_stays_text_and_says_why(texts, cause):
    column = typed_column(texts, "when")
    assert column.type is ColumnType.CATEGORY
    assert cause in column.doubt
    assert "'when'" in column.doubt


def test_naming_the_order_settles_ambiguous_dates():
    assert iso_dates(["03/07/2016", "NA"], day_first=True) == ["2016-07-03", "NA"]
    assert iso_dates(["03/07/2016"], day_first=False) == ["2016-03-07"]


def test_day_numbers_under_a_date_title_are_pointed_out():
    assert "day number" in typed_column(["42370", "42371"], "Collection date").doubt


def test_categories_sort_naturally_with_empty_cells_last():
    column = typed_column(["st10", "", "ST2", "NA", "007"])
    assert column.categories == ["007", "NA", "ST2", "st10"]
    assert (column.order(), column.order(descending=True)) == ([4, 3, 2, 0, 1], [0, 2, 3, 4, 1])
