"""The time axis of a dated tree, and the intervals of its nodes' ages."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from aligndesk.core.model.column_types import ColumnType, typed_column
from aligndesk.core.phylo.rooting import depths, drawn_lengths
from aligndesk.core.phylo.tree import Tree
from aligndesk.core.runtime.arrays import F64x1, F64x2

_AGES = ("height", "height_median", "height_mean", "age_median", "age_mean", "reltime", "divtime")
_INTERVAL_KEY = re.compile(r"(?:height|age|reltime|divtime|num_date)_.*(?:HPD|CI)|95%(?:HPD)?")
_INTERVAL = re.compile(r"\{\s*([^,{}]+),([^,{}]+)\}")
_DATE_TITLE = re.compile(r"date|year", re.IGNORECASE)
_DATE_IN_NAME = re.compile(r"(?<![\d.])((?:19|20)\d\d)(?:-(\d\d)-(\d\d)|(\.\d+))?(?!\d)")


class TimeScale(NamedTuple):
    dated: bool  # whether the tree itself shows that its lengths are times
    root_date: float | None  # None if only ages before the latest tip are known
    intervals: F64x2  # for each node, the two ends as depths, or NaN


def time_scale(
    tree: Tree, columns: Mapping[str, Sequence[str]], last_date: float | None = None
) -> TimeScale:
    """Read the dates of the tips from `columns` or from their names, unless `last_date` is given.

    Dates and ages count only where they agree with the branch lengths, so not after rerooting.
    """
    depth = depths(tree, drawn_lengths(tree))
    height = depth.max()
    found = (_root_date(dates, depth[tree.leaves]) for dates in _tip_dates(tree, columns))
    root_date = next((date for date in found if date is not None), None)
    ages = [_numbers(tree.annotations[key]) for key in _AGES if key in tree.annotations]
    has_ages = any(_agree(height - each, depth) for each in ages)

    intervals = np.full((len(depth), 2), np.nan)
    for key in filter(_INTERVAL_KEY.fullmatch, tree.annotations):
        matches = map(_INTERVAL.fullmatch, tree.annotations[key])
        ends = _numbers(
            [text for each in matches for text in (each.groups() if each else ("", ""))]
        )
        ends = ends.reshape(-1, 2)
        ends = ends - (root_date or 0) if key.startswith("num_date") else height - ends[:, ::-1]
        known = ~np.isnan(ends).any(axis=1)
        slack = 0.02 * height
        inside = (ends[known, 0] - slack <= depth[known]) & (depth[known] <= ends[known, 1] + slack)
        if known.any() and inside.mean() > 0.8:
            intervals, has_ages = ends, True
    intervals[intervals[:, 1] - intervals[:, 0] < 1e-6 * height] = np.nan
    dated = has_ages or root_date is not None or last_date is not None
    return TimeScale(dated, root_date if last_date is None else last_date - height, intervals)


def _tip_dates(tree: Tree, columns: Mapping[str, Sequence[str]]) -> Iterator[F64x1]:
    for title in filter(_DATE_TITLE.search, columns):
        column = typed_column([columns[title][leaf] for leaf in tree.leaves.tolist()])
        if column.type is not ColumnType.CATEGORY:
            yield column.values
    yield np.array([_date_in(name) for name in tree.names])


def _date_in(name: str) -> float:
    if not (found := _DATE_IN_NAME.findall(name)):
        return np.nan
    year, month, day, decimals = found[-1]
    return float(year + decimals) + ((int(month) - 1) / 12 + int(day) / 365 if month else 0)


def _root_date(dates: F64x1, depth: F64x1) -> float | None:
    """The date of the root, if the tips' depths follow their dates with a slope near 1."""
    known = ~np.isnan(dates)
    dates, depth = dates[known], depth[known]
    if known.mean() < 0.8 or len(dates) < 3:
        return None
    spread = float(np.subtract(*np.percentile(dates, [95, 5])))
    tolerance = min(1.0 if (dates % 1 == 0).all() else 0.15, 0.2 * spread)
    root = float(np.median(dates - depth))
    return root if (np.abs(dates - depth - root) < tolerance).mean() >= 0.9 else None


def _agree(stated: F64x1, depth: F64x1) -> bool:
    known = ~np.isnan(stated)
    return bool(known.any() and (np.abs(stated - depth)[known] < 0.05 * depth.max()).mean() > 0.8)


def _numbers(texts: Sequence[str]) -> F64x1:
    def number(text: str) -> float:
        try:
            return float(text)
        except ValueError:
            return np.nan

    values = np.array([number(text) for text in texts])
    return np.where(np.isfinite(values), values, np.nan)
