"""The parameters that the model looks up by name. Pairs are by sex, men first."""

from goalspy.inputs.schema import PER_ACT, RATIO, SHARE, YEARS
from goalspy.inputs.sheets.declaring import constant, quantity
from goalspy.models.goals.sheets.labels import STIS, WHO

ACTIVE_MEN = quantity("Sexually active, men", "The share of all men who are sexually active.", SHARE)
ACTIVE_WOMEN = quantity(
    "Sexually active, women relative to men", "The share of women who are active, divided by that of men.", RATIO
)
EXIT = quantity("Leaving the adult population", "The share who age out or die of other causes each year.", SHARE)
DEBUT_COHORT = quantity(
    "Adults in one year of age at first sex",
    "The share of adults who stay inactive if first sex is a year later.",
    SHARE,
)
CONDOM_EFFICACY = quantity("Condom efficacy", "The share of risk that a condom removes, for HIV and STIs.", SHARE)
HIV_RISK = quantity("HIV risk, to men", "A man's chance of infection in one act, with no cofactor.", PER_ACT)
HIV_RISK_WOMEN = quantity("HIV risk, to women relative to men", "A woman's chance divided by a man's.", RATIO)
#: How far back infections before the first year are followed.
HISTORY = 40
EARLIER_INFECTIONS = quantity(
    "Earlier new infections",
    "The shape of new infections before the first year, on any scale, as rows with a Year. It sets how long those "
    "with HIV at the start have had it.",
    RATIO,
    high=1e9,
)
COFACTOR = tuple(
    tuple(
        quantity(f"HIV cofactor of {sti}, to {to}", f"How many times {sti} multiplies their risk of HIV.", RATIO)
        for to in WHO
    )
    for sti in STIS
)
STI_RISK = tuple(
    tuple(quantity(f"Risk of {sti}, to {to}", "The chance of infection in one act.", PER_ACT) for to in WHO)
    for sti in STIS
)
STI_UNTREATED, STI_TREATED = (
    tuple(quantity(f"Duration of {sti}, {care}", "How long it lasts on average.", YEARS, low=0.001) for sti in STIS)
    for care in ("untreated", "treated")
)
TYPED_COFACTOR = quantity("HIV cofactor of an STI", "How many times an STI multiplies the risk of HIV.", RATIO)
NEEDLE_RISK = quantity("HIV risk, shared needle", "The chance of infection in one shared injection.", PER_ACT)
CIRCUMCISION_EFFICACY = quantity(
    "Circumcision efficacy", "The share of a man's infections from women that circumcision prevents.", SHARE
)
UNSUPPRESSED_INFECTIOUSNESS = quantity(
    "Infectiousness on ART, unsuppressed", "Replaces the stage's Infectiousness for those not suppressed.", RATIO
)
UNSUPPRESSED_DEATHS = quantity(
    "Deaths on ART, unsuppressed relative to suppressed", "The ratio of their death rates.", RATIO, low=0.01, high=100
)
OLDER_START = tuple(
    constant(f"Starting HIV, {who} 50+", "Their prevalence when the first year begins.", SHARE) for who in WHO
)
OLDER_PACE = tuple(
    constant(
        f"Pace of disease at 50+, {state}",
        "Multiplies those stages' rates of progression and AIDS death from the age of 50.",
        RATIO,
        low=0.01,
        high=100,
    )
    for state in ("untreated", "on ART")
)
CHILD_RISK = tuple(
    quantity(f"Mother-to-child risk, {care} ARVs", "The share of these children infected, by weaning.", SHARE)
    for care in ("without", "with")
)
LIFE_LOST, OLDER_LIFE_LOST = (
    quantity(f"Years of life lost per AIDS death{when}", "The life expectancy of those who die.", YEARS, high=100)
    for when in ("", " at 50+")
)
CIRCUMCISED_EARLY = quantity(
    "Circumcised without the programme", "The share of boys who are circumcised before they count as adults.", SHARE
)

ALWAYS, GROUPS_ALONE = "Always", "Without Ages"
NO_DEMOGRAPHY, DEMOGRAPHY = "Without Demography or Ages", "With Demography"
MODELLED_STIS, TYPED_STIS = "Without STI prevalence", "With STI prevalence"
INJECTING, BIRTHS = "With the route injecting", "With Births"
CIRCUMCISING, SUPPRESSING = "With coverage of Circumcision", "With coverage of Viral suppression"
COSTED, COSTED_OLDER = "With Costs, but no Ages", "With Costs and Demography"
OPERATING = "With a cost or a number for Circumcision"
#: By when a workbook needs them.
NEEDED = {
    ALWAYS: (ACTIVE_MEN, ACTIVE_WOMEN, DEBUT_COHORT, CONDOM_EFFICACY, HIV_RISK, HIV_RISK_WOMEN),
    GROUPS_ALONE: (EARLIER_INFECTIONS,),
    NO_DEMOGRAPHY: (EXIT,),
    DEMOGRAPHY: (*OLDER_START, *OLDER_PACE),
    MODELLED_STIS: (*(field for pair in (*COFACTOR, *STI_RISK) for field in pair), *STI_UNTREATED, *STI_TREATED),
    TYPED_STIS: (TYPED_COFACTOR,),
    INJECTING: (NEEDLE_RISK,),
    BIRTHS: CHILD_RISK,
    CIRCUMCISING: (CIRCUMCISION_EFFICACY,),
    SUPPRESSING: (UNSUPPRESSED_INFECTIOUSNESS, UNSUPPRESSED_DEATHS),
    COSTED: (LIFE_LOST,),
    COSTED_OLDER: (OLDER_LIFE_LOST,),
    OPERATING: (CIRCUMCISED_EARLY,),
}
#: What a blank template lists.
STARTER = (*NEEDED[ALWAYS], *NEEDED[GROUPS_ALONE], *NEEDED[NO_DEMOGRAPHY], *NEEDED[MODELLED_STIS])
