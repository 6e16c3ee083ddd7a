# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] slideshow={"slide_type": "slide"}
# # 4. How far can a forecast be trusted?
#
# *Verifying the talk by Volpatto et al. at the Society for Mathematical Biology's 2020 meeting.*
#
# Before the October version of their paper, the authors showed the same model fitted to **two
# months** of data. Their stated aim was to advise, and not to forecast.
#
# We rebuild the talk, and then ask what they could not: which has aged better, the advice or the
# forecast?

# %% [markdown] slideshow={"slide_type": "skip"}
# This notebook is also a lecture deck (`make slides`). It leans on notebook 3 for the model and the
# methods. Choose *Run ▸ Run All Cells* now: its six fits take a minute or two.

# %% slideshow={"slide_type": "skip"}
import numpy as np
import pandas as pd

import episim
from episim import Knob, plots
from episim.models.volpatto import PLACES, initial, parameters, seairpdq
from episim.sensitivity import morris

BR, RJ = PLACES
record = {place: episim.dataset(p["dataset"]).loc[p["day0"] :] for place, p in PLACES.items()}
ledger = episim.Ledger("volpatto_talk")
pd.options.display.float_format = "{:.4g}".format

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The model, once more
#
# Quarantine moves a share $\omega$ of people into $R$ each day. We fit $\omega$, the transmission
# rate $\beta = \mu$, and the two death rates.

# %%
places = {"S": (0, 0), "E": (1, 0), "A": (2, 0.5), "I": (2, -0.8), "R": (3.5, 1.4)}
episim.diagram(seairpdq, places | {"P": (3.5, -0.8), "D": (3.5, -2)})

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Two months of data
#
# The talk's data run from March to May, with no last date given. We stop on **5 May**, two months
# after Brazil's day 0, so these forecasts are ours and not the authors'.
# The priors and the likelihood are those of notebook 3.

# %% slideshow={"slide_type": "skip"}
import pymc as pm

from episim import bayes

UPPER = {"beta": 1e-5, "omega": 1, "d_I": 0.1, "d_P": 0.1}


def calibrate(place, cutoff):
    seen = record[place].loc[:cutoff]

    def predict(draws):
        run = seairpdq.solve(
            parameters(draws),
            initial(place),
            len(seen) - 1,
            only=["C", "D"],
            errors="nan",
            rtol=1e-5,
        )
        return np.stack(list(run.values()), axis=1)

    with pm.Model() as model:
        rates = {name: pm.Uniform(name, 0, upper) for name, upper in UPPER.items()}
        totals = bayes.bridge(predict, rates, shape=(2, len(seen)))
        for k, (name, column) in enumerate([("C", "confirmed"), ("D", "deaths")]):
            pm.Normal(name, totals[k], pm.Uniform(f"sigma_{name}", 1, 5e6), observed=seen[column])
    idata = bayes.sample_smc(model, seed=1)
    assert bayes.summary(idata)["r_hat"].max() < 1.05
    return bayes.draws(idata, 400)


CUTOFF = "2020-05-05"
posterior = {place: calibrate(place, CUTOFF) for place in PLACES}


# %% slideshow={"slide_type": "skip"}
def simulate(place, draws, days=400, **release):
    run = seairpdq.simulate(parameters(draws, **release), initial(place), days)
    return run.assign_coords(date=("day", plots.dates(PLACES[place]["day0"], run["day"])))


kept = {place: simulate(place, posterior[place]) for place in PLACES}
peak = {place: int(run["P"].idxmax("day").median()) for place, run in kept.items()}

# %% slideshow={"slide_type": "-"}
fig, axes = plots.figure(2)
for ax, (place, run) in zip(axes, kept.items(), strict=True):
    seen, shown = record[place].loc[:CUTOFF].iloc[::-3], run.sel(day=slice(150))
    for name, column, words in [("C", "confirmed", "cases"), ("D", "deaths", "deaths")]:
        plots.curve(ax, shown["date"], shown[name], f"{name}, {words}", name)
        plots.dots(ax, seen.index, seen[column], "reported")
    day, final = plots.dates(PLACES[place]["day0"], peak[place]), run["C"][:, -1].median().item()
    plots.label(
        ax,
        f"{place}: P peaks on {day:%d %b}; {plots.number(final, 2)} cases in all",
        y="total people",
    )

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Which factors matter?
#
# Morris's method, with each factor ranging ±50% around its fitted or assumed value ($\rho$ at most
# 1). Transmission is split between $\beta$ and $\mu$, so the talk counts them together.


# %% slideshow={"slide_type": "skip"}
def ranking(place, output):
    p = parameters({name: np.median(draws) for name, draws in posterior[place].items()})
    rates, start = [name for name in p if name not in ("t_d", "t_half")], initial(place)
    centre = {name: p[name] for name in rates} | {name: start[name] for name in "EAI"}
    bounds = {name: (x / 2, 1 if name == "rho" else 1.5 * x) for name, x in centre.items()}

    def outputs(x):
        varied = p | {name: x.pop(name) for name in rates}
        run = seairpdq.simulate(varied, start | x, days=250)
        return seairpdq.rt(varied, run) if output == "R(t)" else np.hypot(run["C"], run["D"])

    effects = morris(outputs, bounds, trajectories=200, seed=1).loc[1:]
    share = 100 * effects.div(effects.sum(axis=1), axis=0).mean()
    return pd.concat([pd.Series({"transmission": share.pop("beta") + share.pop("mu")}), share])


OUTPUTS = {"toll": "cases and deaths", "rt": "R(t)"}
shares = {words: pd.DataFrame({p: ranking(p, words) for p in PLACES}) for words in OUTPUTS.values()}

# %% slideshow={"slide_type": "-"}
FACTORS = {
    "transmission": "β + μ",
    "omega": "ω",
    "rho": "ρ",
    "sigma": "σ",
    "epsilon": "ε",
    "gamma_A": "$γ_A$",
}
fig, axes = plots.figure(2, height=3.2, sharey=True)
for ax, (words, share) in zip(axes, shares.items(), strict=True):
    share.loc[list(FACTORS)].rename(FACTORS).plot.bar(ax=ax, rot=0, legend=False)
    plots.label(ax, f"Effect on {words}", y="% of all effects, mean of 250 days")

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Four ways to end the quarantine
#
# Before the peak or after it; abruptly or progressively. The talk's text gives no days, so we adapt
# the paper's: 20 days either side of the peak of $P$ (the diagnosed), after which $\omega$ fades
# with a half-life of 0.1 or 15 days.

# %% slideshow={"slide_type": "skip"}
RELEASES = {
    "after, progressive": (20, 15),
    "after, abrupt": (20, 0.1),
    "before, progressive": (-20, 15),
    "before, abrupt": (-20, 0.1),
}
rules = {
    (place, name): {"t_d": peak[place] + shift, "t_half": t_half}
    for place in PLACES
    for name, (shift, t_half) in ({"kept": (np.inf, 1)} | RELEASES).items()
}
runs = {key: simulate(key[0], posterior[key[0]], **rule) for key, rule in rules.items()}

# %% slideshow={"slide_type": "-"}
fig, axes = plots.figure(2)
for ax, place in zip(axes, PLACES, strict=True):
    for name, look in zip(["kept", *RELEASES], plots.SCENARIOS, strict=False):
        plots.curve(ax, runs[place, name]["date"], runs[place, name]["P"], name, **look)
    plots.label(ax, place, y="P, diagnosed and ill (log scale)", log=True, ylim=(10, None))

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Early is costly; early and abrupt is ruinous
#
# An abrupt release freezes $R(t)$ where it stands. Twenty days after the peak that is below 1, and
# the epidemic only drags on. Twenty days before, it is above 1, and only mass infection can bring it
# down. A progressive release lets $R(t)$ fall a little further first.


# %% slideshow={"slide_type": "skip"}
def summarise(place, name):
    run = runs[place, name]
    rt = seairpdq.rt(parameters(posterior[place], **rules[place, name]), run).median("draw")
    low, cases, high = episim.interval(run["C"][:, -1])
    return {
        "cases by day 400": cases,
        "width of 95% band": high - low,
        "deaths": run["D"][:, -1].median().item(),
        "still ill": run["P"][:, -1].median().item(),
        "days with R(t) > 1": (rt > 1).sum().item(),
    }


table = pd.DataFrame({key: summarise(*key) for key in runs}).T
for place in PLACES:
    toll = table.loc[place, "cases by day 400"]
    assert toll["before, abrupt"] > 5 * toll["before, progressive"] > 10 * toll["after, abrupt"]

# %% slideshow={"slide_type": "-"}
table.round().map(plots.number)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## Your turn
#
# **Predict:** how many days before the peak can Brazil release abruptly, and still see the curve
# come down?


# %% slideshow={"slide_type": "-"}
def draw_release(place, shift, t_half):
    some = {name: draws[::4] for name, draws in posterior[place].items()}
    run = simulate(place, some, t_d=peak[place] + shift, t_half=t_half)
    fig, ax = plots.figure()
    plots.curve(
        ax, run["date"], kept[place]["P"].median("draw"), "quarantine kept", "guide", linestyle="--"
    )
    plots.curve(ax, run["date"], run["P"], "P, with the release", "P")
    plots.mark(ax, "release", x=run["date"].values[peak[place] + shift])
    deaths = plots.number(run["D"][:, -1].median().item())
    plots.label(ax, f"{place}: {deaths} deaths by day 400", y="people diagnosed and ill")
    return fig


episim.knobs(
    draw_release,
    place=Knob("Place", BR, options=[BR, RJ]),
    shift=Knob("Release, in days after the peak", 20, -40, 60),
    t_half=Knob("Half-life of ω after it, days", 0.1, 0.1, 60.0, step=0.1),
)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## What the talk could not ask
#
# Refit Brazil as each month's data came in. If the bands mean what they say, each new forecast
# should fall inside the last one's band.

# %% slideshow={"slide_type": "skip"}
LATER = ["2020-06-18", "2020-07-18", "2020-08-18", "2020-09-18"]
fits = {CUTOFF: posterior[BR]} | {cutoff: calibrate(BR, cutoff) for cutoff in LATER}
forecasts = {cutoff: simulate(BR, draws) for cutoff, draws in fits.items()}
cases = record[BR]["confirmed"]

# %% slideshow={"slide_type": "-"}
fig, ax = plots.figure(height=3.8)
for (cutoff, run), look in zip(forecasts.items(), plots.SCENARIOS, strict=False):
    day, shown = pd.Timestamp(cutoff), run.sel(day=slice(270))
    plots.curve(ax, shown["date"], shown["C"], f"fitted to {day.day} {day:%B}", **look)
    plots.dots(
        ax,
        [day],
        [cases[day]],
        color=look["color"],
        markerfacecolor=look["color"],
        markersize=7,
        zorder=3,
    )
plots.dots(ax, [], [], "last day fitted", markerfacecolor=plots.COLORS["data"], markersize=7)
plots.dots(ax, cases.index[:271:7], cases.iloc[:271:7], "reported")
plots.label(ax, "Every forecast says that the end is near", y="Brazil's total confirmed cases")

# %% [markdown] slideshow={"slide_type": "slide"}
# ## How often did the 95% band hold?
#
# To be fair to the model, we add its own noise $\sigma_C$ to each run. That gives a *predictive*
# band, which should hold 95% of the counts. The share that it does hold is its **coverage**.

# %% slideshow={"slide_type": "skip"}
rng = np.random.default_rng(1)


def held(cutoff):
    """For each date, whether the count fell inside the predictive band."""
    curves = forecasts[cutoff]["C"].values
    low, _, high = episim.interval(rng.normal(curves, fits[cutoff]["sigma_C"][:, None]))
    return cases.iloc[: len(low)].between(low, high)


inside = {cutoff: held(cutoff) for cutoff in fits}
coverage = pd.DataFrame(
    {
        "days fitted": [100 * x[:cutoff].mean() for cutoff, x in inside.items()],
        "all later days": [100 * x[cutoff:].iloc[1:].mean() for cutoff, x in inside.items()],
    },
    index=pd.to_datetime(list(fits)).strftime("%d %b"),
)

# %% slideshow={"slide_type": "-"}
fig, (left, right) = plots.figure(2, height=3.3)
coverage.plot.bar(ax=left, rot=0, legend=False, width=0.8)
for bars in left.containers:
    left.bar_label(bars, fmt="%.0f", size=8)
plots.mark(left, "promised", y=95)
plots.label(
    left,
    "The band holds the past, not the future",
    "% of days inside",
    "last day fitted",
    ylim=(0, 108),
)
low, omega, high = np.transpose([episim.interval(draws["omega"]) for draws in fits.values()])
right.errorbar(
    pd.to_datetime(list(fits)),
    omega,
    [omega - low, high - omega],
    fmt=".:",
    color="k",
    capsize=4,
    lw=1,
)
plots.label(
    right,
    "A constant that will not hold still",
    "ω per day, with 95% interval",
    "last day fitted",
    ylim=(0, None),
)

# %% slideshow={"slide_type": "skip"}
finals = np.array([episim.interval(run["C"][:, -1]) for run in forecasts.values()])
assert (finals[1:, 1] > finals[:-1, 2]).all()  # each median is above the last band
assert coverage["days fitted"].min() > 85 and coverage["all later days"].max() < 5
assert (np.diff(omega) < 0).all() and finals[-1, 1] > 10 * finals[0, 1]

# %% [markdown] slideshow={"slide_type": "slide"}
# ## What to take home
#
# - Our forecast of the final total grew more than tenfold between 5 May and 18 September. Every
#   refit landed above the band before it.
# - The fitted $\omega$ fell at every refit. When a "constant" drifts like that, the model is missing
#   something: perhaps that people come back out of quarantine.
# - A good fit to the past is no test. **Hold data back**, and count how often the band holds them.
# - The advice aged better than the numbers. "Do not release while $R(t) > 1$" holds whatever the
#   fit. But to use it you must know when $R(t)$ crosses 1, and that was a forecast.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Exercises
#
# ### Exercise 4.1
#
# How many days after 5 May did Brazil's count pass the top of the 95% band for its *final* total,
# `finals[0, 2]`?

# %% slideshow={"slide_type": "skip"}
answer = None
episim.check("4.1", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution (click to unfold)
answer = ((cases > finals[0, 2]).idxmax() - pd.Timestamp(CUTOFF)).days
assert episim.check("4.1", answer)

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4.2
#
# Every forecast needs a rival. Ours is a ruler: carry on from 18 August at the mean daily rise of the
# seven days before. By what percentage does it miss the count on 15 September? Is the model closer?

# %% slideshow={"slide_type": "skip"}
answer = None
episim.check("4.2", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution (click to unfold)
ruler = cases["2020-08-18"] + 4 * (cases["2020-08-18"] - cases["2020-08-11"])
answer = 100 * abs(ruler / cases["2020-09-15"] - 1)
assert episim.check("4.2", answer)
# The ruler wins. A model earns its keep by explaining, or by beating so plain a rival.
modelled = forecasts["2020-08-18"].swap_dims(day="date")["C"].sel(date="2020-09-15").median()
assert answer < 100 * abs(modelled / cases["2020-09-15"] - 1)

# %% [markdown] slideshow={"slide_type": "skip"}
# ### Exercise 4.3
#
# Suppose that Brazil had followed the advice by the May forecast, and released 20 days after *that*
# peak. By the September fit, `fits["2020-09-18"]`, what was the median $R(t)$ on that day?

# %% slideshow={"slide_type": "skip"}
answer = None
episim.check("4.3", answer)

# %% jupyter={"source_hidden": true} slideshow={"slide_type": "skip"} tags=["solution"]
# Solution (click to unfold)
rt = seairpdq.rt(parameters(fits["2020-09-18"]), forecasts["2020-09-18"])
answer = rt.sel(day=peak[BR] + 20).median()
assert episim.check("4.3", answer)
# Well above 1: what looked like a release after the peak would have been one before it.

# %% [markdown] slideshow={"slide_type": "skip"}
# ## Checking the rest
#
# The talk's text prints orderings, and no results in numbers. Each note says how we read one. Its
# equations (the model, the likelihood, the two outputs and the release) are those of notebook 3. Its
# charts of the fit, the factors and the releases are rebuilt above from the slides' words alone;
# those of $R(t)$ and of the final totals appear as columns of the table. Its opening slides on the
# state of the epidemic are left out, since they hold no result. For Rio the talk used W. Cota's
# series, and we use the Ministry's.

# %% slideshow={"slide_type": "skip"}
READING = "data to 5 May; releases adapted from the paper's"
ledger.cannot("window", "The last day of the data is not stated.")
for place, tag in zip(PLACES, ["br", "rj"], strict=True):
    for output, words in OUTPUTS.items():
        top = shares[words][place].nlargest(3)
        note = "Mean shares: " + ", ".join(f"{FACTORS[k]} {x:.0f}%" for k, x in top.items()) + "."
        holds = set(top.index[:2]) == {"transmission", "omega"}
        ledger.check(f"{tag}_factors_{output}", holds, reading=READING, note=note)

# %% slideshow={"slide_type": "skip"}
total, width, dead, ill, above = (table[column].unstack(0) for column in table)
before, after = list(RELEASES)[2:], list(RELEASES)[:2]
delay = [
    simulate(p, posterior[p], t_d=peak[p] + 30, t_half=0.1)["C"][:, -1].median() for p in PLACES
]
statements = {
    "kept_best": ((total.idxmin() == "kept") & (dead.idxmin() == "kept"), ""),
    "longer": (ill.idxmin() == "kept", "More are still ill on day 400."),
    "early_control": (above.loc[before].min() > above.loc["kept"], ""),
    "early_worse": (
        total.loc[before].min() > 2 * total.loc[after].max(),
        "Over twice the cases of either later release.",
    ),
    "late_timing": (
        total.loc["after, abrupt"] > 1.05 * np.array(delay),
        "Waiting ten more days saves over 5% of cases.",
    ),
    "wider": (total.corrwith(width, method="spearman") > 0.99, "Cases and band widths rank alike."),
}
for claim, (in_each_place, note) in statements.items():
    ledger.check(claim, in_each_place.all(), reading=READING, note=note)

# %% [markdown] slideshow={"slide_type": "slide"}
# ## The ledger

# %% slideshow={"slide_type": "-"}
ledger.close()

# %% [markdown] slideshow={"slide_type": "slide"}
# ## References
#
# - D. T. Volpatto, A. C. M. Resende, L. dos Anjos, J. V. O. Silva, C. M. Dias, R. C. Almeida and
#   S. M. C. Malta, *A Bayesian approach to assess the spread of COVID-19 using an extended SEIRD model
#   with implicit quarantine mechanism*, SMB 2020 Annual Meeting.
# - Counts: Brazil's Ministry of Health, as compiled in `henriquemor/covid19-Brazil-timeseries` (CC0).

# %% slideshow={"slide_type": "skip"}
episim.versions()
