"""Years that have become history give way to the new file."""

from collections.abc import Iterable, Sequence

from goalspy.inputs.sheets.parameters import interpolate
from goalspy.spectrum.rows import Cells, with_years, years_of


def from_year(row: Cells, plan_year: int) -> Cells:
    """A plan's row without its earlier years. It is where it would have been by the first year of plans."""
    typed = years_of(row)
    if min(typed, default=plan_year) >= plan_year:
        return row
    later = {year: figure for year, figure in typed.items() if year > plan_year}
    return with_years(row, {plan_year: float(f"{interpolate(typed, [plan_year])[0]:.10g}"), **later})


def has_future(rows: Iterable[Cells], plan_year: int) -> bool:
    return any(year >= plan_year for row in rows for year in years_of(row))


def joined(history: Sequence[Cells], future: Sequence[Cells], plan_year: int) -> list[Cells] | None:
    """The first rows' years before the plans, and the second rows' from then on, for each Population.

    None if a row cannot hold both, as when one counts people and the other is a share.
    """
    rows: dict[tuple[object, ...], Cells] = {}
    for who in _populations(history, future):
        past, ahead = (_for(side, who) for side in (history, future))
        if not has_future(ahead, plan_year):
            parts = past
        else:
            parts = [*_until(past, plan_year - 1), *(_since(row, plan_year) for row in ahead)]
        for row in filter(years_of, parts):
            earlier = rows.get(which := (row.get("Programme"), who), row)
            if earlier.get("Unit") != row.get("Unit"):
                return None
            cells = with_years(row, years_of(earlier) | years_of(row))
            rows[which] = {
                **{c: v for c, v in cells.items() if c != "Population"},
                **({"Population": who} if who else {}),
            }
    return list(rows.values())


def _populations(*sides: Sequence[Cells]) -> list[str]:
    """A row for everyone is not needed beside one for each sex."""
    names = dict.fromkeys(str(row.get("Population", "")) for side in sides for row in side)
    return [name for name in names if name or not {"male", "female"} <= names.keys()]


def _for(rows: Sequence[Cells], who: str) -> list[Cells]:
    return [row for row in rows if row.get("Population", "") == who] or [row for row in rows if "Population" not in row]


def _since(row: Cells, first: int) -> Cells:
    return with_years(row, {year: figure for year, figure in years_of(row).items() if year >= first})


def _until(rows: Sequence[Cells], last: int) -> list[Cells]:
    """The row that is in force in the last year gets a figure for it, so that what follows starts from there."""
    cut = [{year: figure for year, figure in years_of(row).items() if year <= last} for row in rows]
    if rows:
        latest = max(range(len(rows)), key=lambda i: max(cut[i], default=0))
        cut[latest][last] = float(f"{interpolate(years_of(rows[latest]), [last])[0]:.10g}")
    return [with_years(row, typed) for row, typed in zip(rows, cut, strict=True)]
