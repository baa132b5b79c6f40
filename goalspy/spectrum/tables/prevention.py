"""The Interventions and PrEP sheets, and the Baseline's coverage of prevention."""

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.inputs.schema import Value
from goalspy.models.goals.sheets import named_parameters as named
from goalspy.models.goals.sheets import plans
from goalspy.spectrum import defaults
from goalspy.spectrum import goals as g
from goalspy.spectrum.draft import Draft, Line, by_year, rounded
from goalspy.spectrum.goals import Behaviour, Goals, Programmes
from goalspy.spectrum.tables.behaviour import INJECTING, LOW, MEDIUM, MSM, SEX_WORK

#: The Baseline's coverage in each year of the run, by programme and population.
Provided = dict[Line, Array]
#: In the order of the matrix's columns for condoms (from 0) and for partners (from 9).
_AUDIENCES = (SEX_WORK, MEDIUM, LOW, MSM, INJECTING)
_PARTNERS, _FIRST_SEX, _SHARING = 9, 18, [19, 20, 22]


def add_prevention(draft: Draft, habits: Behaviour, goals: Goals | None) -> Provided:
    span, own = draft.span, goals.programmes if goals else None
    programmes, source = own or defaults.programmes(span.file), "Spectrum file" if own else defaults.SOURCE
    provided: Provided = {}
    if g.CIRCUMCISED in programmes.coverage:
        provided |= add_baseline(draft, plans.CIRCUMCISION, "", programmes.coverage[g.CIRCUMCISED], source)
        draft.certain(named.CIRCUMCISION_EFFICACY, habits.circumcision_efficacy, "Spectrum file" if goals else source)
    products = _add_products(draft, programmes, source)
    for number in products:
        for group, sex, use in zip(g.GROUPS, g.SEX, programmes.prep.get(number, ()), strict=False):
            if span.at(use, span.years).any() and (number != g.RING or sex):
                provided |= add_baseline(draft, g.PRODUCTS[number], group, use, source)
    acting = [name for name in programmes.matrix if _add_effects(draft, name, programmes, source, own is None)]
    base_year = goals.base_year if goals else span.ahead - 1
    for name in acting:
        series = programmes.coverage.get(g.PROGRAMMES[name][0], np.zeros(len(span.file)))
        provided |= add_baseline(draft, name, "", series, source, base_year)
    if own:
        _describe(draft, own, acting, base_year)
    else:
        text = "Five programmes with Spectrum's default effects and ranges around them, four PrEP products, and the "
        draft.assumed("Prevention", f"{text}Baseline's coverage: half of men circumcised, and no PrEP.")
    return provided


def add_baseline(draft: Draft, name: str, population: str, series: Array, source: str, since: int = 0) -> Provided:
    """Before the year `since`, coverage is that year's."""
    span = draft.span
    path = span.at(series, np.maximum(span.years, since))
    start = span.years.index(int(np.clip(since, span.first, span.ahead - 1)))
    # A first figure for a drug is taken to be its introduction, unless it is in the first year.
    from_first = path[0] > 0 and name in (plans.PMTCT, plans.CHILD_ART, *g.PRODUCTS.values())
    typed = by_year(span.years[start:], path[start:], keep=[span.ahead - 1, *[span.first] * bool(from_first)])
    draft.cover((name, population), typed, source)
    return {(name, population): path.round(6)}


def _add_effects(draft: Draft, name: str, programmes: Programmes, source: str, with_ranges: bool) -> bool:
    """Whether the programme has any effect."""
    part = defaults.COSTINGS[name].part
    changes = programmes.matrix[name] * (part[1].value if part else 1)
    falls, added, source = (-changes).clip(0), False, source + (f", times the share {part[0]}" if part else "")
    for i, audience in enumerate(_AUDIENCES):
        effects = {plans.CONDOM_EFFECT: falls[i], plans.PARTNER_EFFECT: falls[_PARTNERS + i]}
        if audience == INJECTING:
            effects[plans.SHARING_EFFECT] = 1 - np.prod(1 - falls[_SHARING])
        if audience == LOW:
            effects[plans.DEBUT_EFFECT] = changes[_FIRST_SEX] * programmes.age_at_first_sex
        if cells := {label: _ranged(size) if with_ranges else rounded(size) for label, size in effects.items() if size}:
            draft.add("Interventions", {"Programme": name, "Audience": audience, **cells, "Source": source})
            added = True
    return added


def _ranged(fall: float) -> Value:
    return f"{fall:.1%} ({fall / 2:.1%} to {min(fall * 1.5, (1 + fall) / 2):.1%})"


def _add_products(draft: Draft, programmes: Programmes, source: str) -> list[int]:
    """The four main products, and any other that the file uses."""
    numbers = [n for n in g.PRODUCTS if n in defaults.PREP or (n in programmes.prep and programmes.prep[n].any())]
    for number in numbers:
        efficacy, adherence = programmes.effects[number]
        cells: dict[str, Value] = {"Product": g.PRODUCTS[number], "Efficacy": efficacy, "Adherence": adherence}
        protects = "women in sex" if number == g.RING else None
        draft.add("PrEP", {**cells, "Protects": protects, "Source": source})
    return numbers


def _describe(draft: Draft, programmes: Programmes, acting: list[str], base_year: int) -> None:
    draft.imported(
        "Prevention",
        f"The impact matrix, and coverage from the base year, {base_year}: behaviour before that already reflects it. "
        "Circumcision, and PrEP by group and product, in all years. A change in age at first sex is a percentage.",
    )
    if idle := [name for name in programmes.matrix if name not in (*acting, plans.TESTING)]:
        draft.left_behind(
            "Programmes without effects", f"{'; '.join(idle)}. The matrix gives them none in these groups."
        )
    numbers = {plans.CIRCUMCISION: g.CIRCUMCISED} | {name: g.PROGRAMMES[name][0] for name in acting}
    if absent := [name for name, number in numbers.items() if number not in programmes.coverage]:
        text = f"the Spectrum file has no coverage for: {'; '.join(absent)}. The Baseline has none. Add it on Coverage."
        draft.warn("Missing coverage", text)
    if programmes.prep[g.RING][g.SEX == 0].any():
        draft.left_behind("Men's use of the ring", "The file's PrEP mix gives some men the vaginal ring.")
    if rising := [name for name, row in programmes.matrix.items() if (np.delete(row, _FIRST_SEX) > 0).any()]:
        draft.left_behind("Harmful effects", f"Matrix entries that raise risk, for: {'; '.join(rising)}.")
    draft.left_behind("Other services", "Vaccines, cure, infant circumcision and blood safety.")
