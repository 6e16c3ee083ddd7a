"""Time and peak memory of the risk model, on one core: `python benchmarks/risk.py`.

The work is seven scenarios for Brazil's five regions, from the random draws to the risk
categories. The inputs that the paper leaves out are round numbers here: they do not affect speed.
"""

import os

os.environ.update(EPISIM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

import time
import tracemalloc
from pathlib import Path

import numpy as np
import pandas as pd

from episim import risk
from episim.metapop import Metapopulation
from episim.models import siqueira as paper

DATA = Path(__file__).parent.parent / "data"


def brazil():
    regions = paper.GROWTH.index
    people = pd.read_csv(DATA / "brazil_population.csv", index_col="region")["population"][regions]
    counts = pd.read_csv(DATA / "brazil_regions.csv", parse_dates=["date"], index_col="region")
    cases = counts.loc[counts["date"] == paper.START, "confirmed"][regions]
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


def measure(simulate, replicates, days, repeats):
    """Least CPU seconds for all seven, peak megabytes for one at a time, and the results."""
    scenarios, seconds = seven_scenarios(brazil(), days), []
    for _ in range(repeats):
        began = time.process_time()
        results = [assess(simulate, *scenario, replicates) for scenario in scenarios]
        seconds.append(time.process_time() - began)
    tracemalloc.start()  # apart from the timing, which it would slow
    assess(simulate, *scenarios[1], replicates)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return min(seconds), peak / 1e6, results


def main():
    n, days = paper.REPLICATES, paper.DAYS
    cases = {
        "episim": (with_episim, n, days, 3),
        "plain NumPy": (with_plain_numpy, n, days, 2),
        "episim, ten times the replicates": (with_episim, 10 * n, days, 1),
        "episim, ten times the days": (with_episim, n, 10 * days, 1),
    }
    print(f"Seven risk scenarios of {n:,} replicates over {days} days")
    print(f"{'':34}{'CPU s':>8}{'ratio':>8}{'peak MB':>10}{'result MB':>11}")
    measured = {}
    for name, (simulate, replicates, span, repeats) in cases.items():
        seconds, peak, _ = measured[name] = measure(simulate, replicates, span, repeats)
        ratio = seconds / measured["episim"][0]
        result = ""
        if simulate is with_episim:
            result = f"{brazil().simulate(days=span, replicates=replicates).nbytes / 1e6:.0f}"
        print(f"{name:34}{seconds:8.2f}{ratio:8.1f}{peak:10.0f}{result:>11}")

    pairs = zip(measured["episim"][2], measured["plain NumPy"][2], strict=True)
    gap = max(abs(a[0] - b[0]) / (np.hypot(a[1], b[1]) / np.sqrt(n)) for a, b in pairs)
    print(f"The two versions' final means differ by at most {gap:.1f} standard errors.")
    if gap > 4:
        raise SystemExit("The two versions disagree, so their times cannot be compared.")


if __name__ == "__main__":
    main()
