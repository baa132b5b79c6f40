"""What stands in for the Goals modules when a file has none, and for the costs that a file lacks.

All of it is assumption. Behaviour and coverage are round figures near the middle of four Goals files, for Botswana, the
Democratic Republic of the Congo, South Africa and Zimbabwe. Costs are mostly those of the example `country`.
"""

from typing import NamedTuple

import numpy as np

from goalspy.analysis.arrays import Array
from goalspy.models.goals.sheets import plans
from goalspy.models.goals.sheets.labels import ALL, BANDS, PREGNANT, SEXES
from goalspy.spectrum import goals
from goalspy.spectrum.goals import Behaviour, Programmes

SOURCE = "assumption: typical of four African Goals files"
#: The prevalence at which the men's key populations would hold their whole excess, and the most that they grow by.
_KEY_PREVALENCE, _MOST_ADDED = 0.15, 5


def _constant(by_row: list[float], years: range) -> Array:
    return np.outer(by_row, np.ones(len(years)))


def behaviour(years: range, prevalence: Array) -> Behaviour:
    """`prevalence` is (sex, year). Where men's is above women's, the groups that can explain that are made larger."""
    size = np.array([0.52, 0.26, 0.04, 0.0025, 0.0075, 0.596, 0.26, 0.0137, 0.0003])
    own = [goals.INJECTING_MEN, goals.MSM]
    needed = (prevalence[0] - prevalence[1]).max() / _KEY_PREVALENCE
    added = size[own] * np.clip(needed / size[own].sum() - 1, 0, _MOST_ADDED)
    # In a generalised epidemic, men's early lead says nothing about these groups.
    if prevalence[0].max() > prevalence[1].max():
        size[own] += added
        size[goals.LOW_MEN] -= added.sum()
    return Behaviour(
        size=size,
        years_in=np.array([1000, 1000, 1000, 14, 1000, 1000, 1000, 8, 14]),
        married=np.array([1, 0.3, 0.25, 0.15, 0.3, 1, 0.3, 0.12, 0.1]),
        partners=_constant([1, 3.5, 22, 3.5, 5, 1, 3.5, 64, 3.5], years),
        acts=_constant([55, 30, 5, 30, 18, 55, 30, 5, 30], years),
        sti=np.outer([0.04, 0.07, 0.14, 0, 0.14, 0.05, 0.11, 0.23, 0], np.interp(years, [1992, 2005], [2.5, 1])),
        condoms=np.outer([0.06, 0.55, 0.75, 0.65], np.interp(years, [1992, 2005], [0.02, 1])),
        injecting_force=np.full(len(years), 0.35),
        sharing=np.full(len(years), 0.35),
        per_act=0.0009,
        to_women=2,
        with_sti=9,
        between_men=1.8,
        primary_years=0.25,
        primary_infectiousness=15,
        late_infectiousness=2.3,
        condom_efficacy=0.8,
        circumcision_efficacy=0.6,
    )


def suppression(years: range) -> Array:
    return np.interp(years, [2010, 2020], [0.75, 0.88])


#: Efficacy and adherence.
PREP = {
    goals.ORAL: (0.9, 0.5),
    goals.RING: (0.8, 0.9),
    goals.TWO_MONTHLY: (0.98, 0.99),
    goals.SIX_MONTHLY: (0.98, 0.99),
}


def programmes(years: range) -> Programmes:
    # Coverage, and Spectrum's default effects by their column of its matrix.
    typical = {
        "Condom programme": (0.45, {1: -0.76, 2: -0.19, 3: -0.24, 11: -0.065}),
        "Sex worker outreach": (0.45, {1: -0.37, 10: -0.38}),
        "MSM outreach": (0.45, {4: -0.25}),
        "Needle exchange": (0.08, {5: -0.27, 21: -0.24}),
        "Opioid substitution": (0.0, {14: -0.46, 20: -0.42, 21: -0.63}),
    }
    coverage = {goals.PROGRAMMES[name][0]: share for name, (share, _) in typical.items()} | {goals.CIRCUMCISED: 0.5}
    return Programmes(
        matrix={name: np.array([row.get(j, 0.0) for j in range(1, 24)]) for name, (_, row) in typical.items()},
        age_at_first_sex=18,
        coverage={number: np.full(len(years), share) for number, share in coverage.items()},
        prices=None,
        effects=PREP,
        prep={},
    )


class Guess(NamedTuple):
    value: float
    low: float
    high: float

    def __str__(self) -> str:
        return "{} ({} to {})".format(*(np.format_float_positional(x, 6, fractional=False, trim="-") for x in self))


class Limits(NamedTuple):
    """As on Costs."""

    rise: float
    ceiling: float
    growth: float


class Costing(NamedTuple):
    #: In US$, for a person reached.
    cost: Guess | None
    limits: Limits
    population: str = ""
    #: The part of that population that it is for, which is all that its effects reach.
    part: tuple[str, Guess] | None = None


#: The audience, which has both sexes.
INJECTING = "Injecting"
_SEX_WORKERS, _MSM = goals.GROUPS[goals.SEX_WORKERS], goals.GROUPS[goals.MSM]
_YOUNG_WOMEN, _USUAL = f"{SEXES[1]} {BANDS[1]}", Limits(2, 0.9, 0.15)
#: For the programmes whose target or effect is doubtful.
_BROAD = Limits(2, 0.6, 0.1)
COSTINGS = {
    plans.ART: Costing(Guess(200, 150, 260), Limits(2, 0.92, 0.04)),
    plans.SUPPRESSION: Costing(Guess(15, 8, 25), Limits(6, 0.95, 0.02)),
    plans.PMTCT: Costing(Guess(100, 60, 150), Limits(2, 0.98, 0.05)),
    plans.CHILD_ART: Costing(Guess(200, 150, 260), Limits(2, 0.92, 0.05)),
    plans.CIRCUMCISION: Costing(Guess(62, 45, 85), Limits(2, 0.9, 0.04)),
    "Community mobilisation": Costing(Guess(2, 1, 4), _BROAD, ALL),
    "Mass media": Costing(Guess(1, 0.5, 2), _BROAD, ALL),
    plans.TESTING: Costing(Guess(6, 4, 9), Limits(2, 0.6, 0.1)),
    "Self-testing": Costing(Guess(13, 8, 16), Limits(1.5, 0.2, 0.05)),
    "Index testing": Costing(Guess(22, 10, 40), _USUAL),
    "Retention": Costing(Guess(10, 5, 34), _USUAL),
    "Return to care": Costing(Guess(17, 10, 30), _USUAL),
    "Adherence support": Costing(Guess(10, 5, 20), _USUAL),
    "Advanced disease care": Costing(Guess(77, 66, 88), _USUAL),
    "Condom programme": Costing(Guess(1.5, 0.8, 2.5), Limits(3, 0.9, 0.15), ALL),
    "Primary school education": Costing(None, _BROAD, ALL),
    "Sexuality education": Costing(None, _BROAD, ALL),
    "Out-of-school youth": Costing(None, _BROAD, ALL, ("young and out of school", Guess(0.2, 0.1, 0.3))),
    "Economic strengthening": Costing(None, _BROAD, _YOUNG_WOMEN),
    "Workplace programmes": Costing(None, _BROAD, ALL, ("in formal work", Guess(0.2, 0.1, 0.4))),
    "Sex worker outreach": Costing(Guess(98, 60, 140), _USUAL, _SEX_WORKERS),
    "Male sex worker outreach": Costing(Guess(98, 60, 140), _BROAD, _MSM, ("sex workers", Guess(0.1, 0.03, 0.2))),
    "MSM outreach": Costing(Guess(98, 60, 140), _USUAL, _MSM),
    "Lubricant": Costing(None, _USUAL, _MSM),
    "Harm reduction": Costing(None, _USUAL, INJECTING),
    "Testing for people who inject": Costing(None, _USUAL, INJECTING),
    "Outreach to people who inject": Costing(None, _USUAL, INJECTING),
    "Needle exchange": Costing(Guess(100, 60, 150), Limits(2, 0.9, 0.25), INJECTING),
    "Opioid substitution": Costing(Guess(265, 180, 400), Limits(2, 0.5, 0.15), INJECTING),
}
PREP_COSTS = {goals.PRODUCTS[goals.ORAL]: Guess(87, 60, 120), goals.PRODUCTS[goals.SIX_MONTHLY]: Guess(63, 57, 110)}
#: Where the costs that are taken from elsewhere come from. That they suit the country is an assumption.
COST_BASES = {
    plans.SUPPRESSION: "on top of ART's cost",
    plans.TESTING: "a test at a facility in Malawi, Zambia and Zimbabwe (Mwenge et al., PLoS One 2017, PMC5642898)",
    "Self-testing": "a kit handed out in those three countries (Mangenah et al., J Int AIDS Soc 2019, PMID 30907499)",
    "Index testing": "0.52 contacts a client, at 42.50 each in Kenya (Wamuti et al., BMC Health Serv Res 2022)",
    "Return to care": "tracing one patient in Malawi (Research Square, rs-4939155)",
    "Advanced disease care": "the package of the REMSTART trial (Clin Infect Dis 2020; 70: 1652)",
    goals.PRODUCTS[goals.SIX_MONTHLY]: (
        "generic lenacapavir at 40 a year from 2027 (Unitaid and the Gates Foundation, September 2025), with 15% for "
        "waste and demand, and 8.55 for each visit (Wu et al., Lancet HIV 2024; 11: e765)"
    ),
}
#: In US$ for a DALY averted, as in Wu et al.
WILLINGNESS = 500
#: The groups that are offered those two products even if no plan has them.
PREP_LIMITS = {
    goals.GROUPS[group]: Limits(1.5, ceiling, 0.15)
    for group, ceiling in (
        (goals.SEX_WORKERS, 0.7),
        (goals.MSM, 0.6),
        (goals.INJECTING_MEN, 0.5),
        (goals.INJECTING_WOMEN, 0.5),
        (goals.MEDIUM_WOMEN, 0.2),
    )
}
OTHER_PREP_LIMITS = Limits(1.5, 0.2, 0.1)
#: Those who are offered the injection besides.
INJECTION_LIMITS = {_YOUNG_WOMEN: OTHER_PREP_LIMITS, PREGNANT: Limits(1.5, 0.5, 0.15)}
#: A person-year of ART besides its drugs, in US$.
ART_CARE = Guess(100, 50, 160)
#: For each person reached, in a year.
ITEMS_EACH = {"condom": Guess(10, 5, 20), "needle": Guess(100, 50, 200)}
SUPPORT = {"Management": 0.08, "Monitoring and research": 0.04, "Supply chain and laboratories": 0.06}
