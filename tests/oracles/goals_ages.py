"""A slow, scalar transcription of docs/ages.md: a year of the ages, the life-years and the scaling.

It shares no code with goalspy. It covers one region, and goals_care.py has the equations of care. The risk groups are
left out, so infections at 15-49 after the last year of estimates are given. The inputs are
{sheet: [row]}, and a row is {heading: cell} without its blank cells.
"""

import pickle
from collections import Counter, defaultdict
from functools import cache, partial
from itertools import product
from math import exp
from operator import mul

from tests.oracles.goals_care import (
    BANDS,
    CHILD_ART,
    INTERRUPTED,
    OTHER,
    PREGNANT,
    STEPS,
    UNDIAGNOSED,
    Run,
    mixed,
    runs_of,
)
from tests.oracles.goals_today import ART, NUMBER, SEXES, line, ratio, typed_years

EVERYONE, CHILDREN, ADULTS, FERTILE = range(81), range(15), range(15, 81), range(15, 50)
SPANS = {"0-14": CHILDREN, "15-24": range(15, 25), "25-49": range(25, 50), "50+": range(50, 81)}
JOINED = {"": ("15-24", "25-49"), "15+": ("15-24", "25-49", "50+"), "all ages": tuple(SPANS)}
#: Each reported population's sexes and spans of age.
POPULATIONS = {
    f"{sex} {name}".strip() or "all": list(product([sex] if sex else SEXES, spans))
    for sex in ("", *SEXES)
    for name, spans in ({span: (span,) for span in SPANS} | JOINED).items()
}
INDICATORS = ("population", "plhiv", "new_infections", "aids_deaths", "on_art", "life_years_lost", "dalys")
CASCADE = ("diagnosed", "suppressed")
ESTIMATED = {
    "People with HIV": "plhiv",
    "New infections": "new_infections",
    "AIDS deaths": "aids_deaths",
    "On ART": "on_art",
}

# An adult is untreated or in one of three spells on ART. A child is untreated, by the time of infection, or on ART.
UNTREATED, SPELLS, LONG = 0, (1, 2, 3), 3
TIMINGS, AT_BIRTH, TREATED = ("at birth", "at 0-5 months", "at 6-11 months", "later"), 0, 4
COLUMNS = {
    "Adult HIV": [f"CD4 {band}" for band in ("500+", "350-499", "250-349", "200-249", "100-199", "50-99", "under 50")],
    "Child HIV": [
        *("Over 30%", "26-30% or 1000+", "21-25% or 750-999", "16-20% or 500-749"),
        *("11-15% or 350-499", "5-10% or 200-349", "Under 5% or under 200"),
    ],
}
ADULT_EDGES = (500, 350, 250, 200, 100, 50, 0)
PERCENT_EDGES, COUNT_EDGES = (0.30, 0.26, 0.21, 0.16, 0.11, 0.05, 0), (1000, 1000, 750, 500, 350, 200, 0)
#: Spectrum's shares of each band that go to each of the next age's.
TURNING_5 = (
    (0, 608, 185, 106, 56, 18, 27),
    (0, 339, 223, 293, 94, 35, 16),
    (0, 200, 256, 364, 107, 58, 15),
    (0, 95, 169, 308, 250, 145, 33),
    (0, 39, 90, 276, 260, 256, 79),
    (0, 19, 19, 99, 165, 363, 335),
    (0, 0, 1, 10, 7, 50, 932),
)
TURNING_15 = (*[(1, 0, 0, 0, 0, 0, 0)] * 4, (0, 1, 0, 0, 0, 0, 0), (0, 0, 2, 1, 0, 0, 0), (0, 0, 0, 0, 35, 21, 44))
#: For ages that no row reaches. Any other measure that may be left out is zero.
DEFAULTS = {"Eligible below a CD4 count": 9999, "Eligible below a CD4 percent": 1}
ONES = ("Relative", "Trend", "On ART at birth")


def spread(people, table):
    shares = [[n / sum(row) for n in row] for row in table]
    return [sum(people[old] * shares[old][new] for old in BANDS) for new in BANDS]


def total(states):
    return sum(map(sum, states))


def chances(wanted, pools):
    """min(1, λ × weight) for each (people, weight), such that they start `wanted` people, or all who can."""
    full = set()
    while True:
        left = wanted - sum(pools[key][0] for key in full)
        level = ratio(left, sum(n * weight for key, (n, weight) in pools.items() if key not in full))
        over = {key for key, (_, weight) in pools.items() if key not in full and level * weight > 1}
        if not over:
            return {key: 1.0 if key in full else level * weight for key, (_, weight) in pools.items()}
        full |= over


class Inputs:
    def __init__(self, sheets):
        self.sheets = sheets
        self.settings = {row["Setting"]: row.get("Value") for row in sheets["Settings"]}
        self.first, self.plans = self.settings["First year"], self.settings["First year of plans"]
        self.last_estimate = self.settings["Last year of estimates"] or self.plans - 1
        self.parameters = {row["Name"]: row.get("Value") for row in sheets["Parameters"]}
        self.pregnancy = {row["ARVs"]: row for row in sheets["Pregnancy"]}
        self.rows = defaultdict(dict)
        for sheet in ("Ages", "Care", "Breastfeeding", *COLUMNS):
            for row in sheets[sheet]:
                start = int(row.get("From age", row.get("From month", 0)))
                figures = [row[band] for band in COLUMNS[sheet]] if sheet in COLUMNS else typed_years(row)
                self.rows[sheet if sheet in COLUMNS else None, row["Measure"], row.get("Sex")][start] = figures
        for name in ("row", "value", "coverage", "bands", "entering", "eligible", "life_expectancy", "disability"):
            setattr(self, name, cache(getattr(self, name)))

    def row(self, sheet, measure, sex, age):
        rows = self.rows[sheet, measure, None] | self.rows[sheet, measure, sex]
        reached = [start for start in rows if start <= age]
        return rows[max(reached)] if reached else None

    def value(self, measure, year, sex=None, age=0):
        points = self.row(None, measure, sex, age)
        return line(points, year) if points else DEFAULTS.get(measure, float(measure.startswith(ONES)))

    def bands(self, measure, sex, age):
        sheet = "Child HIV" if age in CHILDREN else "Adult HIV"
        return self.row(sheet, measure, sex, age) or [float(measure.startswith(ONES))] * 7

    def entering(self, sex, age):
        shares = self.bands("New infections", sex, age)
        return [share / sum(shares) for share in shares]

    def first_population(self, sex):
        rows = self.rows[None, "First population", sex]
        starts, people = sorted(rows), []
        for start, end in zip(starts, [*starts[1:], 81], strict=True):
            ((year, number),) = rows[start].items()
            people += [number / (end - start)] * (end - start)
        return year, people

    def estimate(self, sheet, year, **wanted):
        (row,) = (row for row in self.sheets[sheet] if wanted.items() <= row.items())
        return line(typed_years(row), year)

    def coverage(self, scenario, programme, year, sex=None, start=None):
        """A year that is typed in one of ART's units is zero in the others. A sex of None asks for the joint row.

        A plan sets out from `start` if the Baseline has no row to give it.
        """
        units = (ART, NUMBER) if programme in (ART, NUMBER) else (programme,)

        def unit(name, population):
            return name, population if name == NUMBER else None

        def points(scenario, of):
            rows = [
                row
                for row in self.sheets["Coverage"]
                if row["Scenario"] == scenario and row["Programme"] in units and row.get("Population") in (None, of)
            ]
            return {
                year: value * (unit(row["Programme"], row.get("Population")) == unit(programme, sex))
                for row in rows
                for year, value in typed_years(row).items()
            }

        baseline, own = points("Baseline", sex or SEXES[0]) or {year: 0.0}, points(scenario, sex or SEXES[0])
        if year < self.first:
            return 0.0
        if year < self.plans or scenario == "Baseline" or not own:
            return line(baseline, year)
        return line({self.plans - 1: start or line(baseline, self.plans - 1)} | own, year)

    def eligible(self, year, sex, age):
        if age < 5:
            edges, threshold = PERCENT_EDGES, self.value("Eligible below a CD4 percent", year, sex, age)
        else:
            edges = COUNT_EDGES if age in CHILDREN else ADULT_EDGES
            threshold = self.value("Eligible below a CD4 count", year, sex, age)
        above = self.value("Eligible at any CD4", year, sex, age)
        if sex == "female" and age in FERTILE:
            above += (1 - above) * self.value("Eligible in pregnancy", year, None, age) * self.fertility(year, age)
        return [1.0 if edge < threshold else above for edge in edges]

    def fertility(self, year, age):
        return self.value("Fertility", year, None, age)

    def life_expectancy(self, year, sex, age):
        """Without the limit by age. Those who die live half of the year."""
        if age == 80:
            return min(1 / max(self.value("Other deaths", year, sex, age), 1e-9) - 0.5, 10)
        dying = self.value("Other deaths", year, sex, age + 1)
        return dying / 2 + (1 - dying) * (1 + self.life_expectancy(year, sex, age + 1))

    def disability(self, age, state):
        """By band."""
        if state == TREATED if age in CHILDREN else state != UNTREATED:
            return [self.parameters["Disability, on ART"]] * 7
        high = 6 if 5 <= age < 15 else 4
        return [self.parameters[f"Disability, CD4 {'200+' if band < high else 'under 200'}"] for band in BANDS]


class People:
    """What one year hands to the next: `free[sex][age]`, the uninfected, and `hiv[sex][age][state][band]`.

    `higher[sex][age][band]` are those of the untreated adults who still have the death rate of the band above.
    """

    def __init__(self, free):
        self.free = free
        self.hiv = {s: [[[0.0] * 7 for _ in range(5 if age in CHILDREN else 4)] for age in EVERYONE] for s in SEXES}
        self.higher = {sex: [[0.0] * 7 for _ in EVERYONE] for sex in SEXES}
        self.status = {sex: [UNDIAGNOSED] * 7 for sex in SEXES}
        self.diagnoses, self.births_with_hiv = dict.fromkeys(SEXES, 0.0), 0.0


class Year:
    """One year of one run, which changes the people that it is given."""

    def __init__(self, care, year, people):
        self.care, self.inputs, self.year, self.carried = care, care.inputs, year, people
        self.free, self.hiv, self.higher, self.status = people.free, people.hiv, people.higher, people.status
        self.infections, self.deaths = ({sex: [0.0] * 81 for sex in SEXES} for _ in range(2))
        self.diagnoses, self.pregnant = dict.fromkeys(SEXES, 0.0), care.protection(year, PREGNANT)

    def value(self, measure, sex=None, age=0):
        return self.inputs.value(measure, self.year, sex, age)

    def in_period(self, measure, month):
        return (self.value(measure, None, month) + self.value(measure, None, month + 1)) / 2

    def years_of_feeding(self):
        return sum(self.in_period("Breastfed, without ARVs", month) for month in range(0, 36, 2)) / 6

    def people(self, sex, age):
        return self.free[sex][age] + total(self.hiv[sex][age])

    def run(self, infections):
        women = {age: self.people("female", age) for age in FERTILE}
        infected = {age: total(self.hiv["female"][age]) for age in FERTILE}
        for sex in SEXES:
            self.birthdays(sex)
        self.births = sum(self.value("Fertility", None, a) * (women[a] + self.people("female", a)) / 2 for a in FERTILE)
        boys = self.value("Boys among births")
        self.born = {"male": boys, "female": 1 - boys}
        for sex in SEXES:
            self.free[sex][0] = self.births * self.born[sex] * (1 - self.value("Other deaths", sex, 0))
        need = {sex: self.need(sex) for sex in SEXES}
        for sex in SEXES:
            self.adults(sex, infections[sex], ratio(need[sex], sum(need.values())))
        self.carried.diagnoses = self.diagnoses
        self.mothers(infected)
        self.children()
        for sex, age in product(SEXES, EVERYONE):
            factor = 1 + self.value("Net migration", sex, age)
            self.free[sex][age] *= factor
            self.hiv[sex][age] = [[n * factor for n in state] for state in self.hiv[sex][age]]
            self.higher[sex][age] = [n * factor for n in self.higher[sex][age]]

    def birthdays(self, sex):
        free, hiv, higher = self.free[sex], self.hiv[sex], self.higher[sex]
        higher[:] = [[0.0] * 7, *higher[:79], [a + b for a, b in zip(higher[79], higher[80], strict=True)]]
        free.insert(0, 0.0)
        hiv.insert(0, [[0.0] * 7 for _ in range(5)])
        free[80] += free[81]
        hiv[80] = [[hiv[80][state][band] + hiv[81][state][band] for band in BANDS] for state in range(4)]
        del free[81], hiv[81]
        hiv[5] = [spread(state, TURNING_5) for state in hiv[5]]
        untreated = [sum(state[band] for state in hiv[15][:TREATED]) for band in BANDS]
        hiv[15] = [spread(untreated, TURNING_15), [0.0] * 7, [0.0] * 7, spread(hiv[15][TREATED], TURNING_15)]
        for age in EVERYONE:
            alive = 1 - self.value("Other deaths", sex, age)
            free[age] *= alive
            alive *= 1 - self.value("Extra deaths with HIV", sex, age)
            for state, people in (*enumerate(hiv[age]), (UNTREATED, higher[age])):
                measure = "Other deaths, on ART" if state else "Other deaths, untreated"
                rates = self.inputs.bands(measure, sex, age) if age in ADULTS else [0] * 7
                people[:] = [n * alive * exp(-rate) for n, rate in zip(people, rates, strict=True)]

    def need(self, sex):
        return self.treated(sex) + sum(self.waiting(sex))

    def treated(self, sex):
        return sum(total(self.hiv[sex][age][1:]) for age in ADULTS)

    def waiting(self, sex, measure=None):
        """The untreated adults who are eligible, by band, or those times a typed rate."""
        people = [0.0] * 7
        for age in ADULTS:
            untreated, eligible = self.hiv[sex][age][UNTREATED], self.inputs.eligible(self.year, sex, age)
            for band, rate in enumerate(self.inputs.bands(measure, sex, age) if measure else [1] * 7):
                people[band] += untreated[band] * eligible[band] * rate
        return people

    def by_band(self, sex, state):
        return [sum(column) for column in zip(*(self.hiv[sex][age][state] for age in ADULTS), strict=True)]

    def adult_rates(self, sex, age, suppression, early):
        """By band: the shares of a step that progress, die untreated, die anyway, and die in each spell on ART."""
        bands = self.inputs.bands
        on_art = self.value("Trend in deaths with suppression", sex, age)
        first, later = (self.value(f"Trend in deaths, {when}", sex, age) for when in ("first year", "later years"))
        trends = {
            "untreated": self.value("Trend in untreated deaths", sex, age),
            "on ART 0-6 months": first * on_art,
            "on ART 7-12 months": first * on_art,
            "on ART over 12 months": later * on_art,
        }
        progress = [1 - exp(-rate / STEPS) for rate in bands("Progression", sex, age)[:6]] + [0.0]
        typed = [[min(0.5, n * k / STEPS) for n in bands(f"Deaths, {state}", sex, age)] for state, k in trends.items()]
        rates = []
        for band, (untreated, *treated) in enumerate(zip(*typed, strict=True)):
            own, anyway = self.care.deaths(self.year, sex, band, untreated, treated, early)
            rates.append((progress[band], untreated, anyway, *(min(0.5, (h + anyway) * suppression) for h in own)))
        return rates

    def in_pregnancy(self, age):
        """What protection in pregnancy does to the infections of all women of an age, and to those of its mothers."""
        left = self.pregnant
        if left == 1 or age not in FERTILE:
            return 1.0, 1.0
        women = 1 - min(1, self.value("Fertility", None, age) * (0.75 + self.years_of_feeding())) * (1 - left)
        return women, left / women

    def protection(self, sex):
        left = {}
        for span in JOINED["15+"]:
            left |= dict.fromkeys(SPANS[span], self.care.protection(self.year, f"{sex} {span}"))
        return {age: n * (self.in_pregnancy(age)[0] if sex == "female" else 1) for age, n in left.items()}

    def infect(self, free, risk, protection, infections):
        """For each step, the infections by age. They depend on nobody but the uninfected."""
        at_end, free, steps = self.inputs.settings["Adults' infections come"] == "at the year's end", list(free), []
        for step in range(1, STEPS + 1):
            due = infections * (step == STEPS) if at_end else infections / STEPS
            level = ratio(due, sum(free[age] * risk[age] for age in FERTILE))
            steps.append({age: free[age] * min(1, level * risk[age]) * protection[age] for age in ADULTS})
            for age, new in steps[-1].items():
                free[age] -= new
        return steps

    def new_infections(self, sex, infections):
        """The given infections are those that protection leaves, so the number that set the level is searched for."""
        risk = {age: self.value("Relative incidence", sex, age) for age in ADULTS}
        protection, unprotected = self.protection(sex), infections
        for _ in range(12 if set(protection.values()) != {1} else 0):
            steps = self.infect(self.free[sex], risk, protection, unprotected)
            unprotected *= infections / sum(step[age] for step in steps for age in FERTILE)
        return self.infect(self.free[sex], risk, protection, unprotected)

    def adults(self, sex, infections, share_of_need):
        care, year, free, hiv = self.care, self.year, self.free[sex], self.hiv[sex]
        bands = list(zip(*(self.by_band(sex, state) for state in (UNTREATED, *SPELLS)), strict=True))
        care.spells[year, sex] = [[n / sum(band) for n in band] if sum(band) else [1, 0, 0, 0] for band in bands]
        partners = ratio(self.carried.diagnoses[OTHER[sex]], total(bands))
        births = ratio(self.carried.births_with_hiv, total(bands))
        suppression, early = care.suppression(year, sex), care.early_deaths(year, sex)
        stopping = {age: care.interruption(year, sex, age) for age in ADULTS}
        rates = {}
        for age, (own, first) in stopping.items():
            after = max(0.5, 1 + STEPS * (own - first) * self.value("Deaths after an interruption", sex, age))
            rates[age] = self.adult_rates(sex, age, suppression * after, early)
        entering = {age: self.inputs.entering(sex, age) for age in ADULTS}
        for step, new in enumerate(self.new_infections(sex, infections), 1):
            stayed, progressed, interrupted, infected = ([0.0] * 7 for _ in range(4))
            for age in ADULTS:
                self.flows(sex, age, rates[age], *stopping[age], stayed, progressed, interrupted)
                free[age] -= new[age]
                self.infections[sex][age] += new[age]
                for band, share in enumerate(entering[age]):
                    hiv[age][UNTREATED][band] += new[age] * share
                    infected[band] += new[age] * share
            status = self.status[sex]
            self.status[sex] = [
                mixed(
                    (stayed[band], status[band]),
                    (progressed[band], status[band - 1]),
                    (interrupted[band], INTERRUPTED),
                    (infected[band], UNDIAGNOSED),
                )
                for band in BANDS
            ]
            when, untreated, waiting = (year, sex, step), self.by_band(sex, UNTREATED), self.waiting(sex)
            if care.adults:
                chosen = care.keep(when, partners, births)
            else:
                treated = self.treated(sex)
                need = treated + sum(waiting), share_of_need
                wanted, end = care.wanted(when, *need), (year, sex, STEPS)
                more = care.wanted(end, *need) - care.baseline.wanted(end, *need)
                share_out = partial(self.starting, sex, wanted - treated, waiting)
                chosen = care.solve(when, self.status[sex], untreated, treated, wanted, more, share_out)
            self.treat_adults(sex, chosen, untreated, waiting)

    def flows(self, sex, age, rates, stopping, usually, stayed, progressed, interrupted):
        """The last three gather the untreated of each band, by where they come from."""
        falling = self.inputs.settings["Untreated deaths fall with coverage"] == "yes"
        (untreated, early, middle, long), higher, died, arriving = self.hiv[sex][age], self.higher[sex][age], 0.0, 0.0
        healing, retained, further = min(stopping, usually), max(0, usually - stopping), max(0, stopping - usually)
        for band, (progress, dying, anyway, dying_early, dying_middle, dying_long) in enumerate(rates):
            u, a, b, c, h, above = (
                untreated[band],
                early[band],
                middle[band],
                long[band],
                higher[band],
                max(0, band - 1),
            )
            share = u / (u + a + b + c) if falling and u else 1
            leaving, dying_higher = rates[above][:2]
            dying_higher = min(0.5, max(share * dying_higher + anyway, dying_long))
            lost = (u - h) * min(0.5, share * dying + anyway) + h * dying_higher
            died += lost + a * dying_early + b * dying_middle + c * dying_long
            higher[band] += c * further - h * (leaving + dying_higher)
            staying, off = u - lost - (u - h) * progress, (a + b) * stopping + c * further
            untreated[band] = staying + arriving + off
            untreated[above] += c * healing
            early[band] = a * (0.8 - dying_early - stopping)
            middle[band] = b * (0.8 - dying_middle - stopping) + a / 5
            long[band] = c * (1 - dying_long - stopping - retained) + b / 5
            long[above] += c * retained
            stayed[band] += staying
            progressed[band] += arriving
            interrupted[band] += off
            interrupted[above] += c * healing
            arriving = (u - h) * progress
        self.deaths[sex][age] += died

    def starting(self, sex, gap, waiting, most):
        """The share of each band's eligible who start, to close the gap."""
        settings, room = self.inputs.settings, list(map(mul, waiting, most))
        if gap <= 0:
            return [0.0] * 7
        if settings["The lowest CD4 counts start first"] == "yes":
            return [min(most[band], ratio(max(0, gap - sum(room[band + 1 :])), waiting[band])) for band in BANDS]
        deaths = self.waiting(sex, "Deaths, untreated")
        mean, w = ratio(sum(deaths), sum(waiting)), settings["ART starts by expected deaths"]
        weights = [1 - w + w * ratio(ratio(deaths[band], waiting[band]), mean) + 1e-9 for band in BANDS]
        filled = chances(gap, {band: (room[band], weights[band] / max(most[band], 1e-30)) for band in BANDS})
        return [most[band] * filled[band] for band in BANDS]

    def treat_adults(self, sex, chosen, untreated, waiting):
        hiv, status, stopped = self.hiv[sex], self.status[sex], [0.0] * 7
        starting = chosen.starting(status)
        for age in ADULTS:
            people, higher = hiv[age], self.higher[sex][age]
            for band, may in enumerate(self.inputs.eligible(self.year, sex, age)):
                started = people[UNTREATED][band] * may * starting[band]
                people[UNTREATED][band] -= started
                people[SPELLS[0]][band] += started
                higher[band] *= 1 - may * starting[band]
        for age, spell, band in product(ADULTS, SPELLS, BANDS) if chosen.stop else ():
            people = hiv[age][spell][band] * chosen.stop
            hiv[age][spell][band] -= people
            hiv[age][UNTREATED][band] += people
            stopped[band] += people
            if spell == LONG:
                self.higher[sex][age][band] += people
        self.diagnoses[sex] += sum(untreated[band] * status[band][0] * chosen.found[band] for band in BANDS)
        self.status[sex] = [chosen.status_after(b, status[b], untreated[b], waiting[b], stopped[b]) for b in BANDS]

    def births_with_hiv(self, infected_before):
        births = 0.0
        for age in FERTILE:
            untreated, early, middle, long = women = self.hiv["female"][age]
            before = self.inputs.bands("Relative fertility, untreated", None, age)
            after = self.inputs.bands("Relative fertility, after 6 months on ART", None, age)
            local = self.value("Relative fertility with HIV", None, age)
            fertile = sum(
                (untreated[band] + early[band]) * before[band] * local + (middle[band] + long[band]) * after[band]
                for band in BANDS
            )
            relative, prevalence = ratio(fertile, total(women)), ratio(total(women), self.people("female", age))
            mean = (infected_before[age] + total(women)) / 2
            births += (
                mean * self.value("Fertility", None, age) * ratio(relative, relative * prevalence + 1 - prevalence)
            )
        return births

    def risks_to_a_child(self):
        """For a mother with HIV: at birth, and then in each period of feeding."""
        rows = self.inputs.pregnancy
        untreated = [sum(self.hiv["female"][age][UNTREATED][band] for age in FERTILE) for band in BANDS]
        counts = {"350+": untreated[:2], "200-349": untreated[2:4], "under 200": untreated[4:]}
        mix = {f"None, CD4 {name}": ratio(sum(people), sum(untreated)) for name, people in counts.items()}
        at_birth, monthly = (
            sum(mix[m] * rows[m][risk] for m in mix) for risk in ("Risk at birth", "Risk from feeding")
        )
        shares = {name: line(typed_years(row), self.year) for name, row in rows.items() if typed_years(row)}
        women = sum(total(self.hiv["female"][age]) for age in FERTILE)
        on_art = ratio(sum(total(self.hiv["female"][age][1:]) for age in FERTILE), women)
        covered = self.care.mothers(self.year, {name: n / sum(shares.values()) for name, n in shares.items()}, on_art)
        for when in ("before pregnancy", "in pregnancy"):
            if f"ART {when}" in covered:
                covered[f"ART {when}"] *= self.value(f"On ART at birth, started {when}")
        options = ("Option A", "Option B")
        beyond = max(1, ratio(sum(covered.get(name, 0) for name in options), mix["None, CD4 350+"]))
        risks = [
            (1 - sum(covered.values())) * at_birth
            + sum(n * rows[name]["Risk at birth"] * (beyond if name in options else 1) for name, n in covered.items())
        ]
        for month in range(0, 36, 2):
            if month:
                staying = max(0, 1 - 2 * self.in_period("Stopping ARVs", month))
                covered = {name: n * staying for name, n in covered.items()}
            without = max(0, 1 - sum(covered.values()) - sum(risks)) * monthly
            with_arvs = sum(n * rows[name]["Risk from feeding"] for name, n in covered.items())
            risk = without * self.in_period("Breastfed, without ARVs", month)
            risk += with_arvs * self.in_period("Breastfed, with ARVs", month)
            risks.append(2 * risk * (1 if month else 0.25))
        return risks

    def mothers(self, infected_before):
        births, risks = self.births_with_hiv(infected_before), self.risks_to_a_child()
        self.carried.births_with_hiv = births
        fertility = {age: self.value("Fertility", None, age) for age in FERTILE}
        incidence = ratio(
            sum(fertility[age] * self.infections["female"][age] * self.in_pregnancy(age)[1] for age in FERTILE),
            sum(fertility[age] * self.free["female"][age] for age in FERTILE),
        )
        newly, row = max(0, self.births - births) * incidence, self.inputs.pregnancy["None, newly infected"]
        years = self.years_of_feeding()
        by_age = {
            0: {
                0: births * risks[0] + newly * 0.75 * row["Risk at birth"],
                1: births * sum(risks[1:4]) + newly * years * row["Risk from feeding"],
                2: births * sum(risks[4:7]),
            },
            1: {3: births * sum(risks[7:13])},
            2: {3: births * sum(risks[13:])},
        }
        for sex, (age, timings) in product(SEXES, by_age.items()):
            for timing, children in timings.items():
                new = min(self.free[sex][age], children * self.born[sex])
                self.free[sex][age] -= new
                self.infections[sex][age] += new
                for band, share in enumerate(self.inputs.entering(sex, age)):
                    self.hiv[sex][age][timing][band] += new * share

    def spared(self, sex, age):
        return 1 - self.value("Cotrimoxazole", sex, age) * self.value("Cotrimoxazole efficacy", sex, age)

    def child_deaths(self, measure, trend, sex, age, spared=1.0):
        factor = self.value(trend, sex, age) * spared
        if "ART" in measure:
            factor *= self.value("Trend in deaths with suppression", sex, age)
        return [min(1, share * factor) for share in self.inputs.bands(f"Deaths, {measure}", sex, age)]

    def stop_children(self, sex, age, share):
        people = self.hiv[sex][age]
        for band in BANDS:
            people[AT_BIRTH][band] += people[TREATED][band] * share
            people[TREATED][band] *= 1 - share

    def children(self):
        for sex, age in product(SEXES, CHILDREN):
            people, progression = self.hiv[sex][age], self.inputs.bands("Progression", sex, age)
            for timing, when in enumerate(TIMINGS):
                dying = self.child_deaths(
                    f"infected {when}", "Trend in untreated deaths", sex, age, self.spared(sex, age)
                )
                arriving = 0.0
                for band, before in enumerate(people[timing]):
                    after = before * (1 - dying[band])
                    leaving = min(after, (before + after) / 2 * progression[band]) if band < 6 else 0.0
                    people[timing][band], arriving = after - leaving + arriving, leaving
                    self.deaths[sex][age] += before - after
            for band, dying in enumerate(
                self.child_deaths("later years on ART", "Trend in deaths, later years", sex, age)
            ):
                self.deaths[sex][age] += people[TREATED][band] * dying
                people[TREATED][band] *= 1 - dying
            self.stop_children(sex, age, self.value("ART interruption", sex, age))
        self.treat_children()

    def child_chances(self, eligible):
        """The share of each sex and age's eligible who start, and the share of all on ART who stop."""
        pools = {
            (sex, age): (
                sum(self.hiv[sex][age][timing][band] * may[band] for timing in range(4) for band in BANDS),
                self.value("Relative chance of starting ART", sex, age) + 1e-9,
            )
            for (sex, age), may in eligible.items()
        }
        treated = sum(sum(self.hiv[sex][age][TREATED]) for sex, age in pools)
        with_hiv = sum(total(self.hiv[sex][age]) for sex, age in pools)
        gap = self.care.coverage(CHILD_ART, self.year) * with_hiv - treated
        return chances(max(0, gap), pools), ratio(max(0, -gap), treated)

    def treat_children(self):
        care, year = self.care, self.year
        eligible = {(sex, age): self.inputs.eligible(year, sex, age) for sex, age in product(SEXES, CHILDREN)}
        care.child_chances[year] = care.children.child_chances[year] if care.children else self.child_chances(eligible)
        (starting, stop), usual = care.child_chances[year], care.baseline.child_chances[year][0]
        for (sex, age), chance in starting.items():
            people, sick = self.hiv[sex][age], usual[sex, age]
            dying = self.child_deaths(
                "first year on ART", "Trend in deaths, first year", sex, age, self.spared(sex, age)
            )
            for timing, band in product(range(4), BANDS):
                may = people[timing][band] * eligible[sex, age][band]
                people[timing][band] -= may * (chance + max(0, sick - chance) * dying[band])
                people[TREATED][band] += may * (chance - min(sick, chance) * dying[band])
                self.deaths[sex][age] += may * sick * dying[band]
            self.stop_children(sex, age, stop)

    def count(self):
        """{(indicator, sex, span): figure}"""
        counts = Counter()
        for sex, (span, ages) in product(SEXES, SPANS.items()):
            suppressed, tested = self.care.suppressed(self.year, sex), self.care.tested(self.year, sex)
            known = [(ages is not CHILDREN) * (1 - u) for u, _, _ in self.status[sex]]
            for age in ages:
                hiv = self.hiv[sex][age]
                on_art = total(hiv[TREATED if age in CHILDREN else 1 :])
                diagnosed = on_art + sum(map(mul, hiv[UNTREATED], known))
                lost = min(self.inputs.life_expectancy(self.year, sex, age), max(87 - age, 10))
                figures = {
                    "population": self.people(sex, age),
                    "plhiv": total(hiv),
                    "new_infections": self.infections[sex][age],
                    "aids_deaths": self.deaths[sex][age],
                    "on_art": on_art,
                    "diagnosed": diagnosed,
                    "suppressed": on_art * suppressed,
                    "tests": (age in ADULTS) * tested * (self.people(sex, age) - diagnosed),
                    "life_years_lost": self.deaths[sex][age] * lost,
                    "births": 0 if age else self.births * self.born[sex],
                    "disability": sum(
                        sum(map(mul, people, self.inputs.disability(age, state))) for state, people in enumerate(hiv)
                    ),
                }
                for indicator, figure in figures.items():
                    counts[indicator, sex, span] += figure
        return counts


def factors(inputs, baseline):
    """{(indicator, sex, span): {year: the estimate over the model's own figure}}"""
    found = {}
    rows = [(ESTIMATED[row["Indicator"]], row["Population"], row) for row in inputs.sheets["Estimates"]]
    for indicator, population, row in rows + [("population", row["Sex"], row) for row in inputs.sheets["Population"]]:
        cells = [(indicator, *cell) for cell in POPULATIONS[population]]
        own = {year: sum(counts[cell] for cell in cells) for year, counts in baseline.items()}
        points = {
            year: estimate / own[year]
            for year, estimate in typed_years(row).items()
            if inputs.first <= year <= inputs.last_estimate and own[year]
        }
        found |= dict.fromkeys(cells, points) if points else {}
    for sex, span in POPULATIONS["all ages"]:
        for follower, leader in (("life_years_lost", "aids_deaths"), ("disability", "plhiv"), ("on_art", "plhiv")):
            if (leader, sex, span) in found:
                found.setdefault((follower, sex, span), found[leader, sex, span])
    return found


def project(sheets, scenarios, later_infections, first_runs):
    """{(scenario, population, year, indicator): figure}

    `later_infections` is by (name, sex, year). A scenario's last run has those under its own name, and its solving runs
    those under `first_runs[scenario]`, if that is given.
    """
    inputs, free, own = Inputs(sheets), {}, {}
    for sex in SEXES:
        start, free[sex] = inputs.first_population(sex)

    def advance(run, name, years, people):
        for year in years:
            step = Year(run, year, people)
            step.run(
                {
                    sex: inputs.estimate("Estimates", year, Population=sex, Indicator="New infections")
                    if year <= inputs.last_estimate
                    else later_infections[name, sex, year]
                    for sex in SEXES
                }
            )
            run.counts[year] = step.count()

    baseline, people, planned = Run(inputs), People(free), range(inputs.plans, inputs.settings["Last year"] + 1)
    advance(baseline, "Baseline", range(start + 1, inputs.plans), people)
    before_plans = pickle.dumps(people)
    advance(baseline, first_runs.get("Baseline", "Baseline"), planned, people)
    for scenario in dict.fromkeys(("Baseline", *scenarios)):
        *solving, last = runs_of(inputs, scenario, baseline)
        for run, name in (*((run, first_runs.get(scenario, scenario)) for run in solving), (last, scenario)):
            if not run.counts:
                advance(run, name, planned, pickle.loads(before_plans))
        own[scenario] = baseline.counts | last.counts
    scaling = factors(inputs, own["Baseline"]) if inputs.settings["Scale to the estimates"] == "yes" else {}
    results = {}
    for scenario, year in product(own, range(inputs.first, inputs.settings["Last year"] + 1)):
        counts = {key: n * line(scaling.get(key, {year: 1}), year) for key, n in own[scenario][year].items()}
        for cell in POPULATIONS["all ages"]:
            counts["on_art", *cell] = min(counts["on_art", *cell], counts["plhiv", *cell])
            plhiv, on_art, diagnosed, suppressed = (
                own[scenario][year][i, *cell] for i in ("plhiv", "on_art", *CASCADE)
            )
            untreated = counts["plhiv", *cell] - counts["on_art", *cell]
            counts["diagnosed", *cell] = counts["on_art", *cell] + untreated * ratio(diagnosed - on_art, plhiv - on_art)
            counts["suppressed", *cell] = counts["on_art", *cell] * ratio(suppressed, on_art)
            counts["dalys", *cell] = counts["life_years_lost", *cell] + counts["disability", *cell]
        for (population, cells), indicator in product(POPULATIONS.items(), (*INDICATORS, *CASCADE, "births", "tests")):
            results[scenario, population, year, indicator] = sum(counts[indicator, *cell] for cell in cells)
    return results
