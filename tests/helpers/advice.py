"""Random plans, and the same with more or less of one programme, for checking that advice points the right way."""

import copy
import random

import numpy as np
import pandas as pd

import goalspy

#: Each programme, with the populations that a plan may give it to.
PROGRAMMES = {
    "ART": (None, "male", "female"),
    **dict.fromkeys(("Viral suppression", "Testing and counselling", "Retention"), (None, "male", "female")),
    **dict.fromkeys(("Self-testing", "Index testing", "Return to care", "Adherence support"), (None,)),
    **dict.fromkeys(("Advanced disease care", "ARVs in pregnancy", "Child ART", "Sex worker outreach"), (None,)),
    "Circumcision": (None,),
    "Condom programme": (None, "female 15-24"),
    "Six-monthly injection": ("Sex workers", "female 15-24", "Pregnant and breastfeeding women", "male 50+"),
}


def baseline_of(design, programme, population):
    """Its rows for the plans' years, as (population, shares)."""
    provision, start = design.scenarios[0].coverage[design.regions[0]], design.years.index(design.plan_year)
    paths = {
        reach.names[0]: np.array(provision.share(lever)[start:] or np.zeros(len(design.years) - start))
        for lever, reach in design.reach[programme].items()
    }
    if population in paths or programme == "Six-monthly injection":
        return [(population, paths.get(population, np.zeros(len(design.years) - start)))]
    return [(population, paths[""])] if "" in paths else list(paths.items())


class Trial:
    """A study with its Baseline alone, to which plans are added."""

    def __init__(self, study):
        self.study = study = copy.deepcopy(study)
        for name in ("Scenarios", "Coverage"):
            study.tables[name] = study.tables[name].query("Scenario == 'Baseline'").copy()
        self.design = design = study._current({}).design
        self.years = range(design.plan_year, design.years[-1] + 1)
        given = set(study.tables["Coverage"]["Programme"]) | {"Six-monthly injection"}
        self.programmes = [name for name in PROGRAMMES if name in given]
        self._usual = {
            (name, who): baseline_of(design, name, who) for name in self.programmes for who in PROGRAMMES[name]
        }
        self._rows, self.names = [], ["Baseline"]

    def add(self, name, moves):
        """Moves are {(programme, population): (part of the way to 100%, or if negative to 0%; years it takes)}."""
        self.names.append(name)
        for (programme, population), (part, years) in moves.items():
            progress = part * np.minimum(np.arange(1, len(self.years) + 1) / years, 1)
            for who, usual in self._usual[programme, population]:
                path = usual + progress * (1 - usual if part > 0 else usual)
                cells = {"Scenario": name, "Programme": programme, "Population": who or None}
                self._rows.append(cells | dict(zip(self.years, path.clip(0, 1), strict=True)))

    def add_random(self, seed, plans):
        """Each programme in turn is raised and lowered in a plan that has moved some others. Returns their names."""
        rng, triples = random.Random(seed), []
        self.add("Same", {(name, PROGRAMMES[name][0]): (0, 1) for name in self.programmes})
        for i in range(plans):
            own = self.programmes[i % len(self.programmes)]
            chosen = dict.fromkeys([own, *rng.sample(self.programmes, rng.randrange(4))])
            moves = {
                (name, rng.choice(PROGRAMMES[name])): (rng.uniform(-0.6, 0.6), rng.randint(1, 6)) for name in chosen
            }
            lever, (part, years) = next(iter(moves.items()))
            step = rng.choice([0.01, 0.1, 0.4])
            triples.append([f"{i} {own}, {word}" for word in ("less", "as it is", "more")])
            for name, change in zip(triples[-1], (-step, 0, step), strict=True):
                self.add(name, moves | {lever: (part + change, years)})
        return triples

    def run(self, **options):
        study = copy.deepcopy(self.study)
        study.tables["Coverage"] = pd.concat([study.tables["Coverage"], pd.DataFrame(self._rows)], ignore_index=True)
        study.tables["Scenarios"] = pd.DataFrame({"Scenario": self.names}, columns=study.tables["Scenarios"].columns)
        return goalspy.run(study, workers=1, **options)


def faults(results, triples):
    """The plans in which more of a programme adds DALYs, and any difference between Same and the Baseline."""
    averted = results.tables["effectiveness"].set_index("scenario")["dalys_averted"]
    found = [(names, list(averted[names])) for names in triples if (np.diff(averted[names]) < -1e-3).any()]
    table = results.tables["results"]
    same, usual = (table.loc[table["scenario"] == name, "value"].to_numpy() for name in ("Same", "Baseline"))
    return found + ["Same"] * bool(averted["Same"] or not np.array_equal(same, usual, equal_nan=True))
