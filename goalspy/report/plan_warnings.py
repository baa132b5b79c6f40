"""The warnings that come from reading a plan: who loses treatment, and money that is left or lacking."""

import pandas as pd

from goalspy.analysis.arrays import Array
from goalspy.analysis.planning.budgets import SPENT
from goalspy.analysis.planning.solution import OPTIMAL, Solution
from goalspy.inputs.sheets import budget
from goalspy.inputs.text import spans
from goalspy.report.formats import in_words
from goalspy.report.plan_wording import money, say

#: For each of `PATIENTS`.
_FEWER = (
    "In {year}, {count} fewer adults are on ART than in the Baseline ({share} of them).",
    "In {year}, {count} fewer children are on ART than in the Baseline ({share} of them).",
)


def losses(solution: Solution) -> list[str]:
    """Who loses treatment, and when."""
    texts = []
    for name, plan in solution.written.items():
        if not plan.off_art.any():
            continue
        sentences = [say("People lose treatment under “{plan}”.", plan=solution.names[name])]
        for wording, lost, usual in zip(_FEWER, plan.off_art, solution.current.on_art, strict=True):
            sentences += _loss(solution, wording, lost, usual)
        if plan.off_art[1].any():
            sentences.append(
                "To spare children, set Child ART to Fixed on Costs; Optimal plan then says what that costs."
            )
        elif solution.all_ages:
            sentences.append("No fewer children are treated.")
        texts.append(" ".join(sentences))
    return texts


def _loss(solution: Solution, wording: str, lost: Array, usual: Array) -> list[str]:
    years = [year for year, count in zip(solution.years, lost, strict=True) if count]
    if not years:
        return []
    worst = int(lost.argmax())
    share = f"{lost[worst] / usual[worst]:.0%}" if lost[worst] > 0.01 * usual[worst] else "under 1%"
    first = say(wording, year=solution.years[worst], count=in_words(lost[worst]), share=share)
    return [first, say("There are fewer in {years}.", years=spans(years))] if len(years) > 1 else [first]


def unspent(solution: Solution) -> list[str]:
    best, purse = solution.written[OPTIMAL], solution.purse
    years = [year for year, flag in zip(solution.years, best.unspent > SPENT * purse.spendable, strict=True) if flag]
    if not years:
        return []
    if solution.is_yearly:
        amount = money(solution, best.unspent.sum())
        left = say("The best plan leaves {amount} unspent, in {years}.", amount=amount, years=spans(years))
    else:
        left = say("The best plan leaves {share:.0%} of the budget unspent.", share=best.unspent.mean() / best.budget)
    reason = (
        "Whatever else it could buy is at a limit, outside its earmark, or averts next to nothing: {aim} averted "
        "would cost over {price} each."
        if purse.is_earmarked
        else "Whatever else it could buy is at a limit, or averts next to nothing: {aim} averted would cost over "
        "{price} each."
    )
    sentences = [left, say(reason, aim=solution.brief.aim, price=money(solution, solution.reserve))]
    if purse.timing == "yearly" and years != list(solution.years[solution.years.index(years[0]) :]):
        sentences.append(say("If the money can wait, set {setting} to yes.", setting=budget.CARRY_OVER.label))
    return [" ".join(sentences)]


def beyond_funds(solution: Solution, funders: pd.DataFrame) -> list[str]:
    rows = funders[(funders["scenario"] == solution.names[OPTIMAL]) & (funders["funder"] == budget.UNFUNDED)]
    if solution.is_yearly or rows.empty:
        return []
    text = (
        "The best plan costs more than the Funds can pay in {years}. To plan within them, clear both Budget settings "
        "and set {setting} to yes, or give the budget as “funds”."
    )
    return [say(text, years=spans(sorted(set(rows["year"]))), setting=budget.WITHIN_FUNDS.label)]
