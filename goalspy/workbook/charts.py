"""Native Excel charts, and the sheet that holds their figures."""

from typing import Any

from goalspy.report.layout import Chart, Series
from goalspy.workbook import styles as look
from goalspy.workbook.styles import Styles

_SHEET = "Chart data"


class ChartMaker:
    def __init__(self, book: Any, styles: Styles) -> None:
        self._book, self._styles = book, styles
        self._sheet = look.begin_sheet(book, styles, _SHEET, _SHEET, "The figures behind each chart.", look.RESULT_TAB)
        self._sheet.set_column(0, 0, 40)
        self._sheet.set_column(1, 200, 11)
        self._sheet.freeze_panes(0, 1)
        self._row = 3

    def draw(self, chart: Chart, width: int, height: int) -> Any:
        top = self._write_figures(chart)
        drawn = self._book.add_chart({"type": "scatter", "subtype": "straight"})
        for row, series in enumerate(chart.series, start=top + 1):
            start = next((column for column, value in enumerate(series.values, start=1) if value is not None), 1)
            drawn.add_series(
                {
                    "name": [_SHEET, row, 0],
                    "categories": [_SHEET, top, start, top, len(chart.years)],
                    "values": [_SHEET, row, start, row, len(chart.years)],
                    **_appearance(series),
                }
            )
        small = {"size": 9, "color": look.MUTED}
        first, last = chart.years[0], max(chart.years[-1], chart.years[0] + 1)
        # A title that comes from a cell stays text, whatever it starts with.
        drawn.set_title({"name": [_SHEET, top, 0], "name_font": {"size": 12, "bold": True, "color": look.INK}})
        drawn.set_x_axis(
            {
                "num_font": small,
                "num_format": "0",
                "min": first,
                "max": last,
                "major_unit": _year_step(last - first, most=width // 52),
                "major_gridlines": {"visible": False},
                "line": {"color": look.RULE},
            }
        )
        drawn.set_y_axis(
            {
                "name": chart.unit,
                "name_font": {**small, "bold": False},
                "num_font": small,
                "num_format": chart.number_format,
                "min": 0,
                "line": {"none": True},
                "major_tick_mark": "none",
                "major_gridlines": {"visible": True, "line": {"color": "#E6E9ED"}},
            }
        )
        drawn.set_legend({"position": "right" if width > 560 else "bottom", "font": {"size": 9, "color": look.INK}})
        drawn.set_chartarea({"border": {"none": True}})
        drawn.set_size({"width": width, "height": height})
        drawn.show_blanks_as("span")
        return drawn

    def _write_figures(self, chart: Chart) -> int:
        top = self._row
        heading = self._styles(look.HEADER)
        figure = self._styles(num_format="0.00%" if "%" in chart.number_format else "#,##0")
        self._sheet.write_string(top, 0, chart.title, heading)
        self._sheet.write_row(top, 1, chart.years, heading)
        for row, series in enumerate(chart.series, start=top + 1):
            self._sheet.write_string(row, 0, _shorten(series.name), self._styles())
            for column, value in enumerate(series.values, start=1):
                look.write_value(self._sheet, row, column, value, figure)
        self._row += len(chart.series) + 2
        return top


def _shorten(name: str) -> str:
    """A name that leaves the legend room for the chart. Both ends are kept, since either may tell plans apart."""
    return name if len(name) <= 36 else f"{name[:20]}…{name[-15:]}"


def _year_step(span: int, most: int) -> int:
    """Years between labels: few enough to read and, if possible, ending on the last year."""
    steps = [step for step in (1, 2, 3, 4, 5, 10, 20, 25, 50) if span / step <= most]
    return next((step for step in steps[:3] if span % step == 0), steps[0])


def _appearance(series: Series) -> dict[str, object]:
    colour = look.colour(series.colour)
    if series.points:
        marker = {"type": "circle", "size": 4, "border": {"color": colour}, "fill": {"color": colour}}
        return {"line": {"none": True}, "marker": marker}
    repeated = series.colour >= len(look.PALETTE)
    return {
        "line": {"color": colour, "width": 2, "dash_type": "dash" if repeated else "solid"},
        "marker": {"type": "none"},
    }
