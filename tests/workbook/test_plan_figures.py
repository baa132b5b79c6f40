"""How the optimiser's sheets show figures that are tiny, and the axes that they fit to their charts."""

import pytest

from goalspy.report.charts import Ticks
from goalspy.report.formats import money_scale
from goalspy.report.plan_wording import percent, shown_change, shown_money, spending_format

MILLIONS = money_scale(5e8, "US$")


def test_nothing_reads_minus_zero():
    assert [percent(share, "+") for share in (-0.0004, -0.004, 0.0996, 7.821)] == ["0%", "-0.4%", "+10%", "+782%"]
    assert [shown_change(own, 1e4) for own in (9996, 9990)] == [0, pytest.approx(-0.001)]
    assert [shown_money(amount, MILLIONS) for amount in (-4999, -5001)] == [0, -5001]


def test_a_little_money_is_told_from_none():
    assert spending_format(MILLIONS, 500) == '[<=500.00]"-";[<5000.00]"<0.01";#,##0.00,,'
    assert spending_format(money_scale(5e4, "US$"), 0.05) == '[<=0.05]"-";[<0.50]"<1";#,##0'


@pytest.mark.parametrize(
    ("figures", "ticks"),
    [([-29, -40.1], (-42, -28, 2)), ([95, 200], (80, 200, 20)), ([38, 782], (0, 800, 200)), ([0.0], (0, 1, 1))],
)
def test_an_axis_has_round_labels_and_just_holds_its_figures(figures, ticks):
    assert Ticks.around(figures, 6) == ticks
