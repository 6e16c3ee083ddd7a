"""Seven risk scenarios for Brazil's five regions, from the random draws to the categories.

The inputs that the paper leaves out are round numbers here: they do not affect speed.
"""

import numpy as np
from measuring import best_of, peak_megabytes, row

from episim import dataset, risk
from episim.metapop import Metapopulation
from episim.models import siqueira as paper


def brazil():
    regions = paper.GROWTH.index
    people = dataset("brazil_population").set_index("region")["population"][regions]
    cases = dataset("brazil_regions").loc[paper.START].set_index("region")["confirmed"][regions]
    return Metapopulation(
        regions=regions,
        ages=paper.AGES,
        susceptible=np.outer(people - cases, [0.85, 0.15]),
        infected=np.outer(cases, [0.85, 0.15]),
        growth_max=paper.GROWTH["max"],
        growth_sd=paper.GROWTH["sd"],
        contacts=paper.CONTACTS,
        capacity=0.08,
        fatality=[[0.015, 0.035]] * len(regions),
        recovery=1 / paper.RECOVERY_DAYS,
    )


def seven_scenarios(model, days):
    home, masks = paper.EXPOSURE["stay at home"], paper.EXPOSURE["masks"]
    reopened, usual = np.minimum(np.arange(days) // 15 / 5, 1), np.ones(days)
    return [
        (model, home * usual),
        (model, usual),
        (model.replace(dispersal=0), usual),
        (model, home + (1 - home) * reopened),
        (model, masks * usual),
        (model.replace(contacts=[[1, 0], [0, 0]]), usual),
        (model, home + (masks - home) * reopened),
    ]


def with_episim(model, exposure, replicates):
    return model.simulate(exposure, days=len(exposure), replicates=replicates)["infected"]


def with_plain_numpy(model, exposure, replicates):
    """The infected and the deaths as one would first write them: all replicates at once."""
    rng = np.random.default_rng(0)
    mixing = model.contacts / np.linalg.eigvals(model.contacts).real.max()
    x = np.tile(model.infected, (replicates, 1, 1))
    infected, deaths = [x.sum((1, 2))], [(x * model.fatality).sum((1, 2))]
    for share in exposure:
        ceiling = model.capacity * share * model.susceptible.sum(1)
        beta = model.growth_max * ceiling / ((model.growth_max - 1) * x.sum(2) + ceiling)
        variance = np.log(1 + (model.growth_sd / beta) ** 2)
        drawn = rng.lognormal(np.log(beta) - variance / 2, np.sqrt(variance))
        x = np.maximum(0, x + (drawn[..., None] - 1) * (x @ mixing.T))
        infected.append(x.sum((1, 2)))
        deaths.append((x * model.fatality).sum((1, 2)))
    return np.transpose(infected)


def assess(simulate, model, exposure, replicates):
    infected = np.asarray(simulate(model, exposure, replicates))
    curve = risk.explosion_curve(infected, model.infected.sum() + paper.ICU_BEDS / paper.ICU_SHARE)
    last = infected[:, -1]
    return last.mean(), last.std(), risk.median_time(curve), risk.category(curve, paper.CATEGORIES)


def work(simulate, replicates, days):
    scenarios = seven_scenarios(brazil(), days)
    return lambda: [assess(simulate, *scenario, replicates) for scenario in scenarios]


def main():
    n, days = paper.REPLICATES, paper.DAYS
    sizes = {
        "episim": (n, days),
        "ten times the replicates": (10 * n, days),
        "ten times the days": (n, 10 * days),
    }
    calls = {name: work(with_episim, *size) for name, size in sizes.items()}
    calls["plain NumPy"] = work(with_plain_numpy, n, days)
    pairs = zip(calls["episim"](), calls["plain NumPy"](), strict=True)
    if max(abs(a[0] - b[0]) / (np.hypot(a[1], b[1]) / np.sqrt(n)) for a, b in pairs) > 4:
        raise SystemExit("The two versions disagree, so their times cannot be compared.")

    # A short call finds a quiet moment more easily than a long one, so make them last alike.
    once = calls["episim"]
    times = best_of(calls | {"episim": lambda: [once() for _ in range(10)]}, 3)
    times["episim"] /= 10
    for name, seconds in times.items():
        memory = f"{peak_megabytes(calls[name]):.0f} MB"
        if name in sizes:
            result = brazil().simulate(replicates=sizes[name][0], days=sizes[name][1])
            memory += f" for a result of {result.nbytes / 1e6:.0f} MB"
        row(name, f"{seconds:.2f} s, {seconds / times['episim']:.1f} ×; {memory}")


if __name__ == "__main__":
    main()
