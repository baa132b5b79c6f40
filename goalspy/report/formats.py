"""How figures and names are shown: in cells, on axes and in sentences."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from goalspy.inputs.language import figure, later, tr, tr_count
from goalspy.inputs.text import some

WHOLE, CHANGE, FINE_CHANGE = "#,##0", "+0%;-0%;0%", "+0.0%;-0.0%;0.0%"
#: For a difference in people.
MORE = later('#,##0" more";#,##0" fewer";"the same"')
#: A row of a result table.
Record = Mapping[Any, Any]


@dataclass(frozen=True)
class Scale:
    """How to show counts of people so that they are read at a glance. The cells keep the full figure."""

    name: str
    number_format: str
    size: int = 1

    @property
    def suffix(self) -> str:
        return f" ({self.name})" if self.size > 1 else ""

    @property
    def axis_format(self) -> str:
        return self.number_format.replace(".0", "")

    @property
    def finer_format(self) -> str:
        return self.number_format.replace(".0", ".00")

    def show(self, count: float) -> str:
        digits = int(self.size > 1)
        return f"{round(count / self.size, digits) + 0.0:,.{digits}f}"


def scale_for(largest: float) -> Scale:
    if largest >= 1e7:
        return Scale("millions", "#,##0.0,,", 10**6)
    if largest >= 1e5:
        return Scale("thousands", "#,##0.0,", 1000)
    return Scale("people", WHOLE)


def money_scale(largest: float, currency: str) -> Scale:
    scale = Scale("billions", "#,##0.0,,,", 10**9) if largest >= 1e10 else scale_for(largest)
    names = {
        10**9: later("{currency} billions"),
        10**6: later("{currency} millions"),
        1000: later("{currency} thousands"),
    }
    return replace(scale, name=tr(names[scale.size], currency=currency) if scale.size > 1 else currency)


def in_words(count: float) -> str:
    """A count for a sentence, without false precision."""
    if abs(count) >= 1e9:
        return tr_count("{count} billion", "{count} billion", abs(count) / 1e9, count=figure(count / 1e9, ",.2f"))
    if abs(count) >= 1e6:
        return tr_count("{count} million", "{count} million", abs(count) / 1e6, count=figure(count / 1e6, ",.1f"))
    return figure(float(f"{count:.3g}"), ",.0f")


def money_in_words(amount: float, currency: str) -> str:
    return tr("{currency} {amount}", currency=currency, amount=in_words(amount))


def rounded(count: float) -> float:
    """To three figures, and to whole people."""
    return round(float(f"{count:.3g}"), 0) + 0.0


def change(after: float, before: float) -> float | None:
    return after / before - 1 if before else None


def count_axis(largest: float) -> tuple[str, str]:
    """The word and number format for a chart axis that counts people."""
    if largest >= 1e6:
        return tr("Millions"), "#,##0.0,,"
    return (tr("Thousands"), "#,##0,") if largest >= 2e4 else (tr("People"), WHOLE)


def quoted(scenarios: Iterable[Record]) -> str:
    """The scenarios of these rows, for a sentence. Blank if there are none."""
    return some([f"“{record['scenario']}”" for record in scenarios])
