"""Ways to read a result sheet before it is drawn."""

from goalspy.report.charts import Charts
from goalspy.report.layout import Text
from goalspy.report.listings import Listing


def of(results, sheet, kind=object):
    (page,) = (page for page in results._pages if page.name == sheet)
    return [block for block in page.blocks if isinstance(block, kind)]


def text(results, sheet):
    return " ".join(block.text for block in of(results, sheet, Text))


def charts(results, sheet):
    return [chart for block in of(results, sheet, Charts) for chart in block.charts]


def rows(results, sheet, heading):
    """The first table that starts with this heading, by the names of its rows."""
    table = next(block for block in of(results, sheet, Listing) if block.headings[0].label == heading)
    return {line.items[0]: line.items[1:] for line in table.lines}


def spending(results):
    """The result table's, by plan and by the name that the sheets give a programme."""
    table = results.tables["allocation"]
    is_split = table.groupby("programme")["population"].transform("nunique") > 1
    names = table["programme"].where(~is_split, table["programme"] + ", " + table["population"].replace("", "others"))
    return table.assign(name=names).pivot_table("spending", "name", "plan", aggfunc="sum")
