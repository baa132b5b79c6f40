"""A slow, scalar transcription of "The equations" in docs/care.md, apart from "Later years".

It shares no code with goalspy. goals_ages.py moves the people, and asks here for the chances with which they move.
"""

from collections import defaultdict
from dataclasses import dataclass, replace
from math import exp, log, prod
from operator import mul

from tests.oracles.goals_today import ART, KNOWN, NUMBER, OF_KNOWN, SUPPRESSED, ratio

BANDS, STEPS, UNDER_200 = range(7), 10, range(4, 7)
MOTHERS, CHILD_ART, GENERAL_TESTING = "ARVs in pregnancy", "Child ART", "Testing and counselling"
PREGNANT, BEFORE_PREGNANCY = "Pregnant and breastfeeding women", "ART before pregnancy"
OTHER = {"male": "female", "female": "male"}
#: The effects that move people through care, which no solving run has.
FLOW_EFFECTS = {"Yield of tests", "Contacts with HIV", "Fall in interruption", "Rise in return"}
#: The shares (u, d, i) of untreated people who are all of one status.
UNDIAGNOSED, INTERRUPTED = (1.0, 0.0, 0.0), (0.0, 0.0, 1.0)


def best_guess(cell):
    """The 0.33 of "33% (10% to 65%)"."""
    figure = str(cell).split()[0]
    return float(figure.rstrip("%")) / (100 if figure.endswith("%") else 1)


def mixed(*parts):
    """The status of a band that is made of these (people, status)."""
    people = sum(n for n, _ in parts)
    return tuple(sum(n * status[k] for n, status in parts) / people for k in range(3)) if people > 0 else UNDIAGNOSED


@dataclass
class Chances:
    """A step's δ, p and r by band, and the share of all on ART who stop."""

    found: list
    first: list
    back: list
    stop: float

    def starting(self, status):
        """The share of each band's eligible who start."""
        return [(d + u * self.found[b]) * self.first[b] + i * self.back[b] for b, (u, d, i) in enumerate(status)]

    def status_after(self, band, status, untreated, eligible, stopped):
        u, d, i = status
        diagnosed = d + u * self.found[band]
        return mixed(
            (untreated * u * (1 - self.found[band]), UNDIAGNOSED),
            (diagnosed * (untreated - eligible * self.first[band]), (0.0, 1.0, 0.0)),
            (i * (untreated - eligible * self.back[band]) + stopped, INTERRUPTED),
        )


class Run:
    """One pass through the years, which records what later runs take from it.

    It has the scenario's rows for `programmes`, and the Baseline's for the rest. It keeps the chances of the runs
    `adults` and `children`, and solves for those that it is not given. `baseline` is the Baseline's first run.
    """

    def __init__(self, inputs, scenario="Baseline", programmes=(), baseline=None, adults=None, children=None):
        self.inputs, self.scenario, self.programmes = inputs, scenario, programmes
        self.baseline, self.adults, self.children = baseline or self, adults, children
        self.chances, self.hidden, self.spells, self.women_on_art, self.child_chances = {}, {}, {}, {}, {}
        self.excess, self.saved, self.counts = defaultdict(float), defaultdict(float), {}
        self.changed, self.cut = set(), set()

    def coverage(self, programme, year, population=None):
        scenario = self.scenario if programme in self.programmes else "Baseline"
        if programme in (ART, NUMBER) and {ART, NUMBER} & set(self.programmes):
            scenario = self.scenario
        return self.inputs.coverage(scenario, programme, year, population)

    def effects(self, effect):
        return {r["Programme"]: best_guess(r[effect]) for r in self.inputs.sheets["Interventions"] if effect in r}

    def product(self, effect, year, sex, sign=-1):
        return prod(1 + sign * self.coverage(name, year, sex) * n for name, n in self.effects(effect).items())

    def change(self, effect, year, sex, sign=-1):
        return self.product(effect, year, sex, sign) / self.baseline.product(effect, year, sex, sign)

    def sets(self, programme, sex):
        return programme in self.programmes and any(
            (row["Scenario"], row["Programme"]) == (self.scenario, programme) and row.get("Population") in (None, sex)
            for row in self.inputs.sheets["Coverage"]
        )

    def sets_knowledge(self, sex):
        return self.sets(KNOWN, sex) or self.sets(OF_KNOWN, sex)

    def art(self, year, sex):
        """The share wanted on ART, by the cascade of docs/methods.md."""
        if year < self.inputs.plans or not self.sets_knowledge(sex):
            return self.coverage(ART, year, sex)

        def usual(year):
            return self.baseline.coverage(ART, year, sex) / self.baseline.coverage(KNOWN, year, sex)

        among = usual(year)
        if self.sets(OF_KNOWN, sex):
            among = self.inputs.coverage(self.scenario, OF_KNOWN, year, sex, usual(self.inputs.plans - 1))
        return self.coverage(KNOWN, year, sex) * among

    def wanted(self, when, in_need, share_of_need):
        """The number on ART at the end of a step."""
        year, sex, step = when
        old, new = (
            self.art(y, sex) * in_need + self.coverage(NUMBER, y, sex) + share_of_need * self.coverage(NUMBER, y)
            for y in (year - 1, year)
        )
        return old + (new - old) * step / STEPS

    def suppressed(self, year, sex):
        return 1 - (1 - self.coverage(SUPPRESSED, year, sex)) * self.change("Fall in non-suppression", year, sex)

    def suppression(self, year, sex):
        """What viral suppression does to adults' deaths on ART."""
        worse = self.inputs.parameters["Deaths on ART, unsuppressed relative to suppressed"]
        own, usual = self.suppressed(year, sex), self.baseline.suppressed(year, sex)
        return (own + (1 - own) * worse) / (usual + (1 - usual) * worse)

    def interruption(self, year, sex, age):
        """The shares who interrupt in a step: in this run, and in the first."""
        typed, held = (
            -log(1 - self.inputs.value("ART interruption", y, sex, age)) / STEPS
            for y in (year, min(year, self.inputs.plans - 1))
        )
        return min(0.25, typed * self.change("Fall in interruption", year, sex)) if self.children else held, held

    def illness(self, sex):
        return [1 - exp(-rate / STEPS) for rate in self.inputs.bands("Diagnosis through illness", sex, 15)]

    def solve(self, when, status, untreated, treated, wanted, more, share_out):
        """The chances that give the typed knowledge and ART. `share_out` takes the most who may start in each band.

        `more` is how many more are wanted on ART at the year's end than by the Baseline's figures.
        """
        year, sex, step = when
        undiagnosed, with_hiv = (
            [n * u for n, (u, _, _) in zip(untreated, status, strict=True)],
            sum(untreated) + treated,
        )
        is_plan, holds = (
            self.baseline is not self,
            self.inputs.settings["Prevention leaves unchanged"] != "ART coverage",
        )
        known = (
            self.coverage(KNOWN, year - 1, sex) * (1 - step / STEPS) + self.coverage(KNOWN, year, sex) * step / STEPS
        )
        more_known = self.coverage(KNOWN, year, sex) - self.baseline.coverage(KNOWN, year, sex)
        is_less = more < -1e-9 * with_hiv
        if is_less or not holds:
            self.cut.add(sex)
        if abs(more) > 1e-9 * with_hiv or abs(more_known) > 1e-9 or not holds:
            self.changed.add(sex)
        theirs = self.baseline.chances.get(when)
        if is_plan and sex not in self.changed:
            self.chances[when] = theirs
            return theirs
        if not is_plan or self.sets_knowledge(sex):
            least, allowed = self.illness(sex), (1 - known) * with_hiv
        else:
            least = theirs.found
            allowed = with_hiv if is_less else self.baseline.hidden[when] * max(0, with_hiv - wanted)
        left = sum(undiagnosed[band] * (1 - least[band]) for band in BANDS)
        further, found = max(0, ratio(left - allowed, left)), []
        spare = max(0, step / STEPS - self.excess[year, sex])
        for band, (u, d, i), floor, share in zip(BANDS, status, least, share_out([1] * 7), strict=True):
            usual = theirs.found[band] if is_plan else 1
            needed = min(usual, ratio(share - d - i, u))
            found.append(min(usual + (1 - usual) * spare, max(floor + (1 - floor) * further, needed)))
        starting = share_out([d + u * found[band] + i for band, (u, d, i) in enumerate(status)])
        chances = Chances(found, [], [], ratio(max(0, treated - wanted), treated))
        for (u, d, i), newly, share in zip(status, found, starting, strict=True):
            diagnosed = d + u * newly
            back = ratio(share, 3 * diagnosed + i)
            if back > 1 / 3:
                back = min(1, max(1 / 3, ratio(share - diagnosed, i)))
            chances.first.append(min(1, 3 * back))
            chances.back.append(back)
        if is_plan and sex not in self.cut:
            first, back = list(map(max, chances.first, theirs.first)), list(map(max, chances.back, theirs.back))
            chances = Chances(found, first, back, min(chances.stop, theirs.stop))
        self.chances[when] = chances
        left = sum(undiagnosed[band] * (1 - chances.found[band]) for band in BANDS)
        self.hidden[when] = ratio(left, max(0, with_hiv - wanted))
        usual, illness = self.baseline.chances[when].found, self.illness(sex)
        own, usual, illness = (
            ratio(sum(map(mul, undiagnosed, found)), sum(undiagnosed)) for found in (chances.found, usual, illness)
        )
        if own >= usual:
            self.excess[year, sex] += own - usual
        else:
            self.saved[year, sex] += ratio(usual - own, usual - illness) / STEPS
        return chances

    def tested(self, year, sex):
        """The coverage of general testing, with what a typed target adds or saves."""
        first, typed = self.adults or self, self.coverage(GENERAL_TESTING, year, sex)
        added = first.excess[year, sex] / self.effects("Yield of tests")[GENERAL_TESTING]
        return typed + added - self.baseline.coverage(GENERAL_TESTING, year, sex) * first.saved[year, sex]

    def testing(self, year, sex, partners, births):
        """H. The other sex's diagnoses and the births are for each adult with HIV."""
        tests, contacts = (
            sum(self.coverage(name, year, clients) * n for name, n in self.effects(effect).items())
            for effect, clients in (("Yield of tests", sex), ("Contacts with HIV", OTHER[sex]))
        )
        return tests + contacts * partners + (sex == "female") * self.coverage(MOTHERS, year) * births

    def keep(self, when, partners, births):
        """The first run's chances, as this run's programmes change them."""
        year, sex, _ = when
        kept, usual = self.adults.chances[when], self.baseline.chances[when].found
        now, before = (run.testing(year, sex, partners, births) for run in (self, self.baseline))
        if now < before:
            fall = 1 - now / before
            found = [max(f, kept.found[b] - fall * (usual[b] - f)) for b, f in enumerate(self.illness(sex))]
        else:
            found = [share + (1 - share) * min(1, (now - before) / STEPS) for share in kept.found]
        sooner = self.change("Rise in return", year, sex, +1)
        return replace(kept, found=found, back=[min(1, share * sooner) for share in kept.back])

    def early_deaths(self, year, sex):
        now, then = (self.product("Fall in early deaths", y, sex) for y in (year, self.inputs.last_estimate))
        return now / then

    def deaths(self, year, sex, band, untreated, on_art, early):
        """From h without ART and in each spell on it: min(h, g) in each spell, and e."""
        if year <= self.inputs.last_estimate:
            return on_art, 0.0
        share, *weights = self.baseline.spells[year, sex][band]
        if self.inputs.settings["Untreated deaths fall with coverage"] == "yes":
            untreated *= share
        own = [min(h, on_art[-1], untreated) for h in on_art]
        factors = (early, early, 1) if band in UNDER_200 else (1, 1, 1)
        return own, max(0, sum(w * (h * k - m) for w, h, k, m in zip(weights, on_art, factors, own, strict=True)))

    def mothers(self, year, regimens, on_art):
        """Each regimen's share of mothers with HIV, from its typed share of those with ARVs."""
        self.women_on_art[year] = on_art
        usual, first = self.baseline.women_on_art[year], (self.adults or self).women_on_art[year]
        typed, typed_usually = self.coverage(MOTHERS, year), self.baseline.coverage(MOTHERS, year)
        higher, share = max(typed, typed_usually), regimens.get(BEFORE_PREGNANCY, 0.0)
        before = higher * share
        others = ratio(higher - before, 1 - before)
        if on_art < usual:
            before *= on_art / usual
        elif on_art > usual:
            before = 1 - (1 - before) * (1 - on_art) / (1 - usual)
        if first < usual:
            others *= first / usual
        covered = before + (1 - before) * others
        scale = min(1, ratio(typed * max(1, covered / higher), covered)) if typed < typed_usually else 1
        later = {name: (covered - before) * ratio(n, 1 - share) * scale for name, n in regimens.items()}
        return later | {BEFORE_PREGNANCY: before * scale}

    def protection(self, year, population):
        """What prevention does to the infections of a sex's age band, or L for pregnant women."""
        paid = {row["Programme"] for row in self.inputs.sheets["Costs"] if row.get("Population") == population}

        def left(year):
            prep = sum(
                self.coverage(row["Product"], year, population)
                * best_guess(row["Efficacy"])
                * best_guess(row["Adherence"])
                for row in self.inputs.sheets["PrEP"]
            )
            others = self.effects("Fall in susceptibility").items()
            return (1 - prep) * prod(
                1 - self.coverage(name, year, population) * n for name, n in others if name in paid
            )

        return left(year) / left(self.inputs.last_estimate) if year > self.inputs.last_estimate else 1.0


def runs_of(inputs, scenario, baseline):
    """A scenario's three runs. Where one would repeat an earlier run, it is that run."""
    rows = inputs.sheets["Coverage"]
    own = {row["Programme"] for row in rows if row["Scenario"] == scenario != "Baseline"}
    solved = own & {ART, NUMBER, KNOWN, OF_KNOWN}
    if inputs.settings["Prevention leaves unchanged"] == "ART coverage":
        care = {row["Programme"] for row in inputs.sheets["Interventions"] if FLOW_EFFECTS & row.keys()}
        solved = own - care
    first = Run(inputs, scenario, solved, baseline) if solved else baseline
    second = Run(inputs, scenario, solved | {CHILD_ART}, baseline, first) if CHILD_ART in own - solved else first
    steady = all(
        inputs.value("ART interruption", year, sex, age) == inputs.value("ART interruption", inputs.plans - 1, sex, age)
        for year in range(inputs.plans, inputs.settings["Last year"] + 1)
        for sex in ("male", "female")
        for age in range(15, 81)
    )
    # ARVs in pregnancy also find women, which only the third run counts.
    if steady and own <= solved | {CHILD_ART} and MOTHERS not in own:
        return first, second, second
    return first, second, Run(inputs, scenario, own, baseline, first, second)
