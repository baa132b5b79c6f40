"""Finds the source's texts that the catalogues must have."""

import ast

from goalspy.excel.macros import BUTTONS, GOALS_BUTTONS
from goalspy.models.goals.sheets import GUIDE, SHEETS
from tests.helpers.studies import ROOT


def messages():
    """Each text, with its plural or a blank."""
    # Start shows these, which are declared without a mark.
    declared = [
        *GUIDE.steps,
        *GUIDE.sections,
        *(each.help for each in (*SHEETS, *BUTTONS, *GOALS_BUTTONS) if not getattr(each, "hidden", False)),
    ]
    found = dict.fromkeys(declared, "")
    for path in sorted((ROOT / "goalspy").rglob("*.py")):
        source = path.read_text("utf-8")
        for node in ast.walk(ast.parse(source)) if "inputs.language" in source else ():
            name = isinstance(node, ast.Call) and getattr(node.func, "id", "")
            if name in ("tr", "tr_count", "later"):
                first = node.args[0]
                assert not isinstance(first, ast.JoinedStr | ast.BinOp), f"{path}:{node.lineno} is not one whole text"
                if isinstance(first, ast.Constant):
                    found[first.value] = node.args[1].value if name == "tr_count" else ""
    return found
