"""Finds the source's texts that the catalogues must have."""

import ast

from tests.helpers.studies import ROOT


def messages():
    """Each text, with its plural or a blank."""
    found = {}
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
