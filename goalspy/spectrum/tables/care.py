"""The programmes that find people with HIV and keep them in care. A Spectrum file has no effects for these."""

from typing import NamedTuple

import numpy as np

from goalspy.models.goals.sheets import ages, plans
from goalspy.spectrum import goals as g
from goalspy.spectrum.aim import Art
from goalspy.spectrum.draft import Draft
from goalspy.spectrum.goals import Goals
from goalspy.spectrum.tables.prevention import Provided, add_baseline


class Service(NamedTuple):
    effect: str
    size: str
    #: Today's, which is an assumption.
    coverage: float
    source: str


_THEMBISA = "the inputs of the Thembisa model of South Africa"
SERVICES = {
    plans.TESTING: Service(
        plans.TESTS_EFFECT, "1 (0.5 to 1.9)", 0.3, f"As in {_THEMBISA}, apart from illness; the range is an assumption"
    ),
    "Self-testing": Service(
        plans.TESTS_EFFECT,
        "0.6 (0.3 to 1)",
        0.03,
        f"88% of kits are used and 68% of reactive results confirmed, in {_THEMBISA}; the range is an assumption",
    ),
    "Index testing": Service(
        plans.CONTACTS_EFFECT,
        "0.55 (0.3 to 0.9)",
        0.4,
        "0.09 diagnoses a client (Aheron et al., AIDS Behav 2024; 28: 1708), if by assumption a sixth are undiagnosed",
    ),
    "Retention": Service(
        plans.RETENTION_EFFECT,
        "33% (10% to 65%)",
        0.3,
        "65% among new patients who chose two-way texting (Feldacker et al., PLoS One 2024, e0298494); half of that "
        "for all patients is an assumption",
    ),
    "Return to care": Service(
        plans.RETURN_EFFECT,
        "33% (7% to 53%)",
        0.4,
        "13.3% against 10.0% came back after tracing (Bershetyn et al., Clin Infect Dis 2017; 64: 1547)",
    ),
    "Adherence support": Service(
        plans.SUPPRESSION_EFFECT,
        "23% (10% to 46%)",
        0.3,
        "46% are suppressed again after counselling (Ford et al., J Int AIDS Soc 2019, PMC6864498); that half would "
        "be anyway is an assumption",
    ),
    "Advanced disease care": Service(
        plans.ADVANCED_EFFECT,
        "25% (2% to 42%)",
        0.3,
        "Deaths by 48 weeks in the REALITY trial, of people under a CD4 count of 100 (AIDS 2016, abstract 10454)",
    ),
}
#: By CD4 band, a year.
_FALLING_ILL = (0, 0, 0.2, 0.2, 0.65, 0.65, 0.65)


def add_care(draft: Draft, art: Art, goals: Goals | None, provided: Provided) -> Provided:
    """Testing keeps any coverage that the file gives it."""
    span, own, added = draft.span, goals.programmes if goals else None, Provided()
    interrupts = bool(span.at(art.interruption, [span.ahead - 1]).any())
    for name, each in SERVICES.items():
        draft.add("Interventions", {"Programme": name, each.effect: each.size, "Source": each.source})
        is_idle = each.effect in (plans.RETENTION_EFFECT, plans.RETURN_EFFECT) and not interrupts
        series, source = np.full(len(span.file), each.coverage * (not is_idle)), "assumption"
        if (
            name == plans.TESTING
            and own
            and span.at(typed := own.coverage.get(g.PROGRAMMES[name][0], 0 * series), [span.ahead])
        ):
            series, source = typed, "Spectrum file"
        if (name, "") not in provided:
            added |= add_baseline(draft, name, "", series, source, span.ahead - 1)
    source = f"assumption, from opportunistic infections and their diagnosis in {_THEMBISA}"
    draft.by_age(ages.FALLING_ILL, np.array(_FALLING_ILL), source)
    source = (
        "Deaths are 2.74 times as high after one, or 1.2 times the mean more (Moolla et al., AIDS 2024; 38: 1198); "
        "that this lasts five years is an assumption"
    )
    draft.by_age(ages.AFTER_INTERRUPTION, np.full(len(span.file), 6.0), source)
    text = (
        f"{'; '.join(SERVICES)}. Their effects are from studies elsewhere, and most of their coverage today is a guess."
    )
    draft.assumed("Testing and care", f"{text} Replace it with the programme's own figures.")
    return added
