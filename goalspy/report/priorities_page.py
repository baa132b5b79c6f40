"""The Priorities sheet: what to protect first and add next, and how well the advice stands up to doubt."""

from collections.abc import Sequence

import numpy as np

from goalspy.analysis.planning.choices import DALYS
from goalspy.analysis.planning.neighbours import ADDED, Priority
from goalspy.analysis.planning.robustness import NEARLY_ALL, Move
from goalspy.analysis.planning.solution import Solution
from goalspy.report.assemble import PRIORITIES_PAGE
from goalspy.report.formats import WHOLE, Scale, money_scale
from goalspy.report.layout import Block, Page, Text
from goalspy.report.listings import Heading, Item, Line, Listing

_MOST_STEPS, _MOST_NAMED = 30, 4
#: A share of the Baseline's DALYs.
_MATTERS = 1e-3


def priorities_page(solution: Solution, caption: str) -> Page:
    scale = money_scale(solution.current.figures[0], solution.currency)
    kept, added = ([step for step in solution.priorities if step.adds == adds] for adds in (False, True))
    later = " The last column takes off the treatment that the step saves later, or adds what it commits to."
    blocks: list[Block] = [
        Text(_lead(solution, kept, added), "lead"),
        Text("What to protect first", "heading"),
        Text("Each row is all that the best plan buys of one programme. The top rows do most for their money."),
        _steps(solution, kept, scale, ("If stopped", "In the plan")),
        Text("What to add next", "heading"),
        Text(
            f"Each row adds up to {100 * ADDED:.0f} points of coverage to the best plan, as far as its limits allow. "
            "Operations last, so with yearly Funds circumcision can gain that much anew in each year."
        ),
        _steps(solution, added, scale, ("In the plan", "With more"))
        if added
        else Text("Every programme is at its limit."),
        Text(
            "A step's cost includes support and what it does to all other spending, such as ART. Each is taken alone, "
            "so the rows do not add up, and a programme's last people cost more than its average. Money is discounted "
            "in the cost of a DALY. A step that saves money can still be left out, if it needs money in a year that "
            f"has none.{later * solution.all_ages}"
        ),
        Text("Does the advice hold?", "heading"),
        Text(verdict(solution), "lead"),
        *_doubts(solution, scale),
    ]
    return Page(
        PRIORITIES_PAGE,
        "What to protect, what to add, and how sure that is",
        f"{caption}.",
        (56, *[15] * 6),
        blocks,
        True,
    )


def _label(solution: Solution, each: Priority | Move) -> str:
    return solution.lines[each.line].label + f" ({solution.regions[each.region]})" * (len(solution.regions) > 1)


def _lead(solution: Solution, kept: Sequence[Priority], added: Sequence[Priority]) -> str:
    """It names only steps that matter to the whole: a tiny programme can be a very good buy."""
    least, sentences = _MATTERS * solution.current.figures[1 + DALYS], []
    for start, steps in (("Protect first", kept), ("With more money, add first to", added)):
        if names := [_label(solution, step) for step in steps if step.dalys > least][:_MOST_NAMED]:
            sentences.append(f"{start}: {'; '.join(names)}.")
    return (
        " ".join([*sentences, "These are the best buys among the larger steps."])
        if sentences
        else "No one step averts many DALYs."
    )


def _steps(solution: Solution, steps: Sequence[Priority], scale: Scale, coverages: tuple[str, str]) -> Listing:
    def price(amount: float) -> Item:
        return "no gain" if np.isnan(amount) else "saves money" if amount < 0 else amount

    prices = ["In the plans' years", "For life"][: 1 + solution.all_ages]
    headings = [Heading("Programme"), *(Heading(name, "0%", "Average coverage") for name in coverages)]
    headings += [Heading(scale.name, scale.finer_format, "Net cost a year"), Heading("DALYs averted", WHOLE)]
    headings += [Heading(name, WHOLE, f"Cost of a DALY, {solution.currency}") for name in prices]
    lines = [
        Line([f"{rank}. {_label(solution, s)}", *s.coverage, s.cost, s.dalys, *map(price, s[6:][: len(prices)])])
        for rank, s in enumerate(steps[:_MOST_STEPS], start=1)
    ]
    if len(steps) > _MOST_STEPS:
        rest = f"and {len(steps) - _MOST_STEPS} more, in priorities.csv"
        lines.append(Line([rest, *[None] * (len(headings) - 1)], muted=True))
    return Listing(headings, lines)


def verdict(solution: Solution) -> str:
    """How far the best plan can be trusted, in a few sentences."""
    moves = solution.robustness.moves
    text = f"{solution.assumed:.0%} of the plan's cost rests, wholly or partly, on prices marked “assumption”."
    if not moves:
        return f"{text} The plan was not tried with other inputs, since none has a range or it moves hardly any money."
    held = sum(move.holds >= NEARLY_ALL for move in moves)
    text = f"Of the plan's largest moves, {held} in {len(moves)} held in nearly all draws. {text}"
    if shaky := [_label(solution, move) for move in moves if move.hangs_on and move.hangs_on.assumed]:
        text += f" These moves hang on an assumption: {'; '.join(shaky)}."
    return text


def _doubts(solution: Solution, scale: Scale) -> list[Block]:
    draws, moves, inputs = solution.robustness
    if not moves:
        return []

    def reading(move: Move) -> str:
        if move.holds >= NEARLY_ALL:
            return "Holds"
        if not (doubt := move.hangs_on):
            return "A close call, with no one input behind it"
        return f"Hangs on {'an assumption: ' * doubt.assumed}{doubt.name}"

    headings = [Heading("Move"), Heading(f"Change a year, {scale.name}", scale.finer_format)]
    headings += [Heading("A gain in this share of draws", "0%"), Heading("Verdict")]
    lines = [
        Line([f"{'More' if m.change > 0 else 'Less'}: {_label(solution, m)}", m.change, m.holds, reading(m)])
        for m in moves
    ]
    blocks: list[Block] = [
        Listing(headings, lines),
        Text(
            f"Each move was undone alone in {draws} draws from the ranges of costs and effects, with the money going "
            f"to or coming from the plan's last buys. It holds if it is a gain in {NEARLY_ALL:.0%} of them. An input "
            "that has no range is taken as certain."
        ),
        Text("The inputs most worth measuring", "heading"),
    ]
    if not inputs:
        return [*blocks, Text("No one input would overturn a move.")]
    headings = [
        Heading("Input"),
        Heading(f"Expected fall in {solution.brief.aim}", WHOLE),
        Heading("Marked assumption"),
    ]
    lines = [Line([doubt.name, worth, "yes" if doubt.assumed else "no", doubt.place]) for doubt, worth in inputs]
    text = "The fall is a rough figure for what the plan would gain if that input were known before the money is split."
    return [*blocks, Listing([*headings, Heading("Cell")], lines), Text(text)]
