"""What the Optimal plan sheet opens with: the answer in plain words, and the figures behind it."""

import numpy as np

from goalspy.analysis.planning.choices import DALYS
from goalspy.analysis.planning.solution import CHEAPEST, OPTIMAL, Found, Solution
from goalspy.report.formats import FINE_CHANGE, WHOLE, Scale, change, in_words
from goalspy.report.layout import Text
from goalspy.report.listings import Heading, Line, Listing
from goalspy.report.plan_tables import named_plans
from goalspy.report.plan_wording import OUTCOMES, burden, money, percent, say, shown_change

#: For each of `OUTCOMES`, by the sign of its change.
_EFFECTS = (
    {
        1: "{count} more infections ({share})",
        -1: "{count} fewer infections ({share})",
        0: "About as many infections",
    },
    {
        1: "{count} more AIDS deaths ({share})",
        -1: "{count} fewer AIDS deaths ({share})",
        0: "About as many AIDS deaths",
    },
    {
        1: "{count} more healthy years lost, or DALYs ({share})",
        -1: "{count} fewer healthy years lost, or DALYs ({share})",
        0: "About as many healthy years lost, or DALYs",
    },
)


def answer(solution: Solution) -> Text:
    best = solution.written[OPTIMAL]
    lines = [_cost(solution, best), *(f"    •  {effect}" for effect in _effects(best, solution.current))]
    lines += filter(None, [" ".join(_comparisons(solution, best)), " ".join(_cheapest(solution))])
    return Text("\n".join(lines), "lead")


def outcomes_table(solution: Solution, scale: Scale) -> Listing:
    headings = [Heading("Plan"), Heading(scale.name, scale.number_format, "Cost a year")]
    headings += [Heading(name, WHOLE, "In all") for name in OUTCOMES]
    headings += [Heading(name, FINE_CHANGE, "Change from the current plan") for name in OUTCOMES]
    usual = solution.current.figures[1:]
    lines = [
        Line([name, *plan.figures, *(map(shown_change, plan.figures[1:], usual) if i else [None] * len(OUTCOMES))], i)
        for i, (name, plan) in enumerate(named_plans(solution).items())
    ]
    return Listing(headings, lines)


def _cost(solution: Solution, best: Found) -> str:
    cost, usual = (money(solution, plan.figures[0]) for plan in (best, solution.current))
    if solution.is_yearly:
        sentence = (
            "Within each year's Funds, the best plan spends {cost} in an average year. Compared with the current "
            "plan, which needs {usual}, it means:"
        )
    elif cost == usual:
        sentence = "For the same {cost} a year as the current plan, the best plan means:"
    else:
        sentence = "The best plan spends {cost} a year. Compared with the current plan, which needs {usual}, it means:"
    return say(sentence, cost=cost, usual=usual)


def _effects(plan: Found, current: Found) -> list[str]:
    """Any harm comes first."""
    effects = []
    for wordings, own, usual in zip(_EFFECTS, plan.figures[1:], current.figures[1:], strict=True):
        way, share = _way(own, usual), percent(change(own, usual) or 0.0, "+")
        effects.append((way > 0, say(wordings[way], count=in_words(abs(own - usual)), share=share)))
    return [text for _, text in sorted(effects, key=lambda effect: not effect[0])]


def _way(own: float, usual: float) -> int:
    """The sign of a change, or 0 if it is too small to show."""
    return int(np.sign(shown_change(own, usual) or 0.0)) if abs(own - usual) >= 1 else 0


def _comparisons(solution: Solution, best: Found) -> list[str]:
    aim, sentences = solution.brief.aim, []
    saved = float(best.proportional[: DALYS + 1] @ solution.brief.weights)
    if best.is_a_cut(solution.current) and saved >= 1:
        sentence = "Cutting every programme in proportion instead would mean {count} more {aim} than the best plan."
        sentences.append(say(sentence, count=in_words(saved), aim=aim))
    if not np.isnan(best.chance):
        sentence = "The best plan has fewer {aim} than the current plan in {chance:.0%} of the ensemble's draws."
        sentences.append(say(sentence, aim=aim, chance=best.chance))
    return sentences


def _cheapest(solution: Solution) -> list[str]:
    if not (plan := solution.written.get(CHEAPEST)):
        return []
    aim, fall = solution.brief.aim, -(change(burden(solution, plan), burden(solution, solution.current)) or 0.0)
    sentence = "The cheapest way to the target costs {cost} a year, and has {share} fewer {aim} than the current plan."
    sentences = [say(sentence, cost=money(solution, plan.figures[0]), share=percent(fall), aim=aim)]
    if not np.isnan(plan.chance):
        sentences.append(say("It has fewer in {chance:.0%} of the ensemble's draws.", chance=plan.chance))
    return sentences
