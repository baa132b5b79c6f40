"""Native Excel charts."""

import math
from collections.abc import Sequence
from typing import Any

from xlsxwriter.utility import quote_sheetname, xl_range_abs

from goalspy.report.charts import Bars, Chart, Series, Ticks
from goalspy.report.listings import Item
from goalspy.workbook.write import styles as look
from goalspy.workbook.write.xlsx import Book, Sheet

_SMALL = {"size": 9, "color": look.MUTED}
_AXIS_NAME, _LEGEND = {**_SMALL, "bold": False}, {"size": 9, "color": look.INK}
_NONE = {"none": True}
_GRID = {"visible": True, "line": {"color": "#E6E9ED"}}

#: Where a row of figures is, as XlsxWriter takes it: sheet, first row and column, last row and column.
Cells = list[object]


class ChartMaker:
    """Keeps the figures in hidden columns of the charts' own sheet, so that a copy of the sheet is complete."""

    def __init__(self, book: Book, sheet: Sheet, first_column: int) -> None:
        self._book, self._sheet, self._left = book, sheet, first_column
        self._row, self._widest = 3, 0

    def draw(self, chart: Chart | Bars, width: int, height: int) -> Any:
        # A title that comes from a cell stays text, whatever it starts with.
        longest = max(52, width // 14)
        along = chart.years if isinstance(chart, Chart) else [_shorten(label, longest) for label in chart.labels]
        title, labels = self._put(chart.title, along)
        drawn = self._bars(chart, labels) if isinstance(chart, Bars) else self._lines(chart, labels, width)
        drawn.set_title({"name": title, "name_font": {"size": 12, "bold": True, "color": look.INK}})
        drawn.set_chartarea({"border": _NONE})
        drawn.set_size({"width": width, "height": height})
        drawn.show_hidden_data()
        return drawn

    def _put(self, name: str, figures: Sequence[Item]) -> tuple[Cells, Cells]:
        """Write a row, and return where its name and its figures are."""
        row, left, sheet = self._row, self._left, self._sheet
        for column, value in enumerate((name, *figures), start=left):
            if isinstance(value, str):
                sheet.write_string(row, column, value)
            elif value is not None and math.isfinite(value):
                sheet.write_number(row, column, value)
        self._row, self._widest = row + 1, max(self._widest, len(figures))
        sheet.set_column(left, left + self._widest, None, None, {"hidden": True})
        return [sheet.name, row, left], [sheet.name, row, left + 1, row, left + len(figures)]

    def _lines(self, chart: Chart, years: Cells, width: int) -> Any:
        banded = [series for series in chart.series if series.band]
        # Bands are areas, which Excel can only combine with lines over categories.
        lines = self._book.add_chart({"type": "line"} if banded else {"type": "scatter", "subtype": "straight"})
        for series in chart.series:
            name, values = self._put(_shorten(series.name), series.values)
            lines.add_series({"name": name, "categories": years, "values": values, **_appearance(series)})
        drawn = self._bands(banded, years) if banded else lines
        first, last = chart.years[0], max(chart.years[-1], chart.years[0] + 1)
        step = 0 if chart.along else _year_step(int(last - first), most=width // 52)
        along: dict[str, object]
        if chart.along:
            along = {"name": chart.along, "name_font": _AXIS_NAME, "min": first, "max": last}
            along |= {"label_position": "low", "num_format": chart.along_format}
            along |= _placed(chart.along_ticks)
        elif banded:
            drawn.combine(lines)
            along = {"interval_unit": step, "interval_tick": step, "position_axis": "on_tick"}
        else:
            along = {"min": first, "max": last, "major_unit": step}
        # Level labels over categories are broken into pieces by LibreOffice.
        labels = {"num_font": {**_SMALL, "rotation": -45 if banded else 0}, "major_gridlines": {"visible": False}}
        drawn.set_x_axis({"num_format": "0", "line": {"color": look.RULE}, **labels, **along})
        falls = any(value and value < 0 for series in chart.series for value in series.values) and chart.along
        drawn.set_y_axis({**_value_axis(chart), "min": None if falls else 0, **_placed(chart.ticks)})
        legend = {"position": "right" if width > 560 else "bottom", "font": _LEGEND}
        drawn.set_legend({**legend, "delete_series": list(range(2 * len(banded)))})
        drawn.show_blanks_as("span")
        return drawn

    def _bands(self, banded: Sequence[Series], years: Cells) -> Any:
        """Stacked areas: an unfilled one leads from the top of the last band, up or down, to the foot of the next."""
        areas = self._book.add_chart({"type": "area", "subtype": "stacked"})
        level: Sequence[float] = [0.0] * len(banded[0].values)
        for series in banded:
            assert series.band
            tint = {"color": look.colour(series.colour), "transparency": 80}
            for end, fill in zip(series.band, (_NONE, tint), strict=True):
                name, values = self._put("95% band", [to - start for start, to in zip(level, end, strict=True)])
                areas.add_series({"name": name, "categories": years, "values": values, "fill": fill, "border": _NONE})
                level = end
        return areas

    def _bars(self, chart: Bars, labels: Cells) -> Any:
        stacking = {"subtype": "stacked"} if chart.stacked else {}
        drawn = self._book.add_chart({"type": "column" if chart.along else "bar", **stacking})
        for series in chart.series:
            name, values = self._put(series.name, series.values)
            style: dict[str, object] = {
                "fill": {"color": look.colour(series.colour)},
                "overlap": 0 if chart.side_by_side else 100,
                "gap": 8 if chart.along else 45,
            }
            if series.band:
                style["y_error_bars" if chart.along else "x_error_bars"] = self._whiskers(series)
            drawn.add_series({"name": name, "categories": labels, "values": values, **style})
        values_axis = _value_axis(chart) | dict(zip(("min", "max"), chart.limits or (), strict=False))
        if tops := [max(series.band[1]) for series in chart.series if series.band]:
            # LibreOffice scales an axis to the bars alone, and cuts their whiskers off.
            values_axis["max"] = values_axis.get("max") or _rounded_up(max(tops))
        labels_axis = {"num_font": _SMALL, "line": {"color": look.RULE}, "major_tick_mark": "none"}
        if chart.along:
            named = {"name": chart.along, "name_font": _AXIS_NAME, "interval_unit": chart.label_every}
            drawn.set_x_axis(labels_axis | named)
            drawn.set_y_axis(values_axis)
        else:
            # The first label goes on top, and the axis of values stays below.
            placing = {"reverse": True, "label_position": "low", "crossing": "max", "interval_unit": 1}
            drawn.set_y_axis(labels_axis | placing | {"num_font": {"size": 8, "color": look.INK}})
            drawn.set_x_axis(values_axis)
        shown = {"position": "bottom", "font": _LEGEND}
        drawn.set_legend(shown if len(chart.series) > 1 else _NONE)
        return drawn

    def _whiskers(self, series: Series) -> dict[str, object]:
        assert series.band
        whiskers: dict[str, object] = {"type": "custom", "line": {"color": look.INK}}
        for side, sign, ends in zip(("minus", "plus"), (-1, 1), series.band, strict=True):
            lengths = [max(sign * (end - (value or 0)), 0) for end, value in zip(ends, series.values, strict=True)]
            _, (sheet, *corners) = self._put("95% interval", lengths)
            whiskers[f"{side}_values"] = f"={quote_sheetname(sheet)}!{xl_range_abs(*corners)}"
            whiskers[f"{side}_data"] = lengths
        return whiskers


def _value_axis(chart: Chart | Bars) -> dict[str, object]:
    return {
        "name": chart.unit,
        "name_font": _AXIS_NAME,
        "num_font": _SMALL,
        "num_format": chart.number_format,
        "line": _NONE,
        "major_tick_mark": "none",
        "major_gridlines": _GRID,
    }


def _placed(ticks: Ticks | None) -> dict[str, object]:
    return dict(zip(("min", "max", "major_unit"), ticks or (), strict=False))


def _rounded_up(figure: float) -> float | None:
    if not figure > 0:
        return None
    step = 10.0 ** math.floor(math.log10(figure / 2))
    return step * math.ceil(figure / step)


def _shorten(name: str, most: int = 36) -> str:
    """A name that leaves the legend room for the chart. Both ends are kept, since either may tell plans apart."""
    return name if len(name) <= most else f"{name[: most - 16]}…{name[-15:]}"


def _year_step(span: int, most: int) -> int:
    """Years between labels: few enough to read and, if possible, ending on the last year."""
    steps = [step for step in (1, 2, 3, 4, 5, 10, 20, 25, 50) if span / step <= most]
    return next((step for step in steps[:3] if span % step == 0), steps[0])


def _appearance(series: Series) -> dict[str, object]:
    colour = look.colour(series.colour)
    marker = {"type": "circle", "size": 4, "border": {"color": colour}, "fill": {"color": colour}}
    if series.points:
        return {"line": _NONE, "marker": marker}
    if sum(value is not None for value in series.values) == 1:
        # A line of one point would not show.
        diamond = {"type": "diamond", "size": 9, "fill": {"color": colour, "transparency": 60}}
        return {"line": _NONE, "marker": marker | diamond}
    dashes = "dash" if series.colour >= len(look.PALETTE) else "solid"
    return {"line": {"color": colour, "width": 2, "dash_type": dashes}, "marker": {"type": "none"}}
