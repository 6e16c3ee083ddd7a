# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # 3. When is it safe to reopen?
#
# *Verifying Volpatto et al. (2020), on Brazil and the state of Rio de Janeiro.*
#
# By September 2020 Brazil's daily cases had begun to fall, and its cities were reopening. Volpatto
# and six colleagues asked what that would cost. They fitted a model with seven compartments to six
# months of counts, and concluded that ending distancing at once, after the peak, would add 29% to
# cases and deaths, and that ending it before the peak would be far worse.
#
# We will rebuild every step, and learn three things on the way:
#
# - how a sampler can give a tidy, confident and wrong answer, and how to catch it;
# - how to find which of fourteen inputs a forecast depends on;
# - why a forecast with a narrow band can still miss by millions.
#
# Choose *Run ▸ Run All Cells* now: the fits run live, in about a minute, while you read.
#
# ## The data
#
# The paper uses the Ministry of Health's running totals of confirmed cases and deaths, up to
# 18 September. Day 0 is 5 March for Brazil, and 10 March for Rio.

# %%
import numpy as np
import pandas as pd

import episim
from episim import Knob, plots
from episim.models.volpatto import PLACES, initial, parameters, seairpdq

BR, RJ = PLACES
record = {place: episim.dataset(facts["dataset"]) for place, facts in PLACES.items()}
data = {place: record[place].loc[PLACES[place]["day0"] : "2020-09-18"] for place in PLACES}
ledger, tag = episim.Ledger("volpatto"), {BR: "br", RJ: "rj"}

fig, axes = plots.figure(2)
for ax, place in zip(axes, PLACES, strict=True):
    weekly = data[place]["confirmed"].iloc[::-7].sort_index().diff()
    plots.dots(ax, weekly.index, weekly)
    plots.label(ax, place, y="new confirmed cases per week", ylim=(0, None))

# %% [markdown]
# Brazil shows one slow wave that seems to have crested. Rio's counts are much rougher. Keep both
# shapes in mind: the model can make only one smooth wave.
#
# ## The model
#
# Follow one person. She is *susceptible* ($S$), then *exposed* ($E$): infected, but not yet
# infectious. She then becomes infectious, either *without* symptoms ($A$) or *with* them ($I$).
# Only people with symptoms are tested; once *positive* ($P$), she is isolated and infects nobody.
# She ends up *dead* ($D$) or *removed* ($R$).
#
# What sets the model apart is how it treats distancing. Each day a share $\omega$ of everyone
# still at large goes into quarantine, and joins the recovered in $R$. The model's name, SEAIRPD-Q,
# lists the compartments, with a Q for that quarantine.

# %%
places = {"S": (0, 0), "E": (1, 0), "A": (2, 0.5), "I": (2, -0.8), "R": (3.5, 1.4)}
episim.diagram(seairpdq, places | {"P": (3.5, -0.8), "D": (3.5, -2)})

# %% [markdown]
# |Symbol|Meaning|Value (Table 1)|
# |:-|:-|:-|
# |$\beta$, $\mu$|Transmission from $I$ and from $A$, per pair of people per day|fitted, with $\mu = \beta$|
# |$\omega$|Share who go into quarantine each day|fitted|
# |$d_I$, $d_P$|Death rates in $I$ and in $P$, per day|fitted|
# |$\sigma$|1 / incubation time|1/5 per day|
# |$\rho$|Share of the infected who get symptoms|0.85|
# |$\epsilon$|1 / time to diagnosis (the paper's $\varepsilon_I$)|1/3 per day|
# |$\gamma_A$, $\gamma_I$, $\gamma_P$|1 / time to recover|1/14 per day|
# |$t_d$, $t_\mathrm{half}$|Day on which distancing is released; half-life of $\omega$ after that|never, at first|
#
# > **Same letters, new meanings.** $\rho$ was the chance of dying in notebook 1, and $\mu$ the
# > strength of isolation in notebook 2. This $\beta$ is not divided by the population $N$, so it is
# > tiny: compare $\beta N$ with notebook 1's $\beta$. And $R$ now holds the quarantined too.
#
# Here is the declaration, and the equations that follow from it. The rate in force, $\omega_r$, is
# just $\omega$ until the release. $C$ is no compartment: it counts everyone ever confirmed.

# %%
seairpdq

# %%
seairpdq.equations()

# %% [markdown]
# ### Is that the paper's model?
#
# Do not take our word for it. Here are the equations of the paper's Fig. 1, typed straight into
# SciPy. The start is its Table A.2: for each person diagnosed on day 0, ten are exposed, five have
# symptoms and one has none.

# %%
from scipy.integrate import solve_ivp


def figure_1(t, y, beta, omega, d_I, d_P, sigma=1 / 5, rho=0.85, epsilon=1 / 3, gamma=1 / 14):
    S, E, A, I, P, R, D, C = y
    return [
        -beta * S * I - beta * S * A - omega * S,
        beta * S * I + beta * S * A - sigma * E - omega * E,
        sigma * (1 - rho) * E - gamma * A - omega * A,
        sigma * rho * E - gamma * I - d_I * I - omega * I - epsilon * I,
        epsilon * I - d_P * P - gamma * P,
        gamma * (A + I + P) + omega * (S + E + I + A),
        d_I * I + d_P * P,
        epsilon * I,
    ]


# %%
def simulate(place, fitted, **release):
    """Run to the paper's last day, and add R(t) and the calendar date."""
    p = parameters(fitted, **release)
    run = seairpdq.simulate(p, initial(place), days=PLACES[place]["last_day"])
    dates = plots.dates(PLACES[place]["day0"], run["day"])
    return run.assign(Rt=seairpdq.rt(p, run)).assign_coords(date=("day", dates))


printed = {place: PLACES[place]["printed"] for place in PLACES}
forward = {place: simulate(place, printed[place]) for place in PLACES}

# %%
for place, run in forward.items():
    start, days = [initial(place).get(name, 0) for name in "SEAIPRDC"], run["day"].values
    fitted = tuple(printed[place].values())
    typed = solve_ivp(
        figure_1, (0, days[-1]), start, t_eval=days, args=fitted, rtol=1e-11, atol=1e-12
    )
    gap = np.max(np.abs([run[name] for name in "SEAIPRDC"] - typed.y) / (typed.y + 1))
    assert gap < 1e-6
    print(f"{place}: the two solutions differ by at most {gap:.0e} of their value")

# %% [markdown]
# ### The reproduction number
#
# A new case can infect others by two routes, through $A$ or through $I$. Each route contributes
# (chance of getting there) × (days spent there) × (infections a day). A newly exposed person reaches
# $I$ with chance $\sigma\rho/(\sigma+\omega)$, stays $1/(\gamma_I+d_I+\omega+\epsilon)$ days, and
# infects $\beta S$ people a day. The *next-generation matrix* does this bookkeeping for any model.

# %%
seairpdq.r0_formula()

# %% [markdown]
# The paper's Eq. 4 is arranged differently, so we let SymPy subtract one from the other. With
# $S(t)$ in place of $S(0)$, the same formula gives $R(t)$ (Eq. 5).

# %%
import sympy

S, beta, mu, sigma, rho, omega = sympy.symbols("S beta mu sigma rho omega_r")
gamma_A, gamma_I, d_I, epsilon = sympy.symbols("gamma_A gamma_I d_I epsilon")
through_A = sigma * (1 - rho) * mu / ((sigma + omega) * (gamma_A + omega))
through_I = beta * sigma * rho / ((sigma + omega) * (gamma_I + d_I + omega + epsilon))
ledger.check("eq4", sympy.cancel((through_A + through_I) * S - seairpdq.r0_formula()) == 0)
for place in PLACES:
    ledger.check(f"{tag[place]}_r0", seairpdq.r0(parameters(printed[place]), initial(place)))
ledger.show("eq4", "*_r0")

# %% [markdown]
# ## The printed parameters, run forward
#
# Before fitting anything, see whether the paper's answer does what the paper says.

# %%
COUNTS = {"C": ("confirmed", "confirmed cases"), "D": ("deaths", "deaths")}


def draw_totals(runs, counts, label):
    fig, axes = plots.figure(2, 2, height=2.7)
    for row, place in zip(axes, PLACES, strict=True):
        run, seen = runs[place].isel(day=slice(len(counts[place]))), counts[place].iloc[::-7]
        for ax, (name, (column, words)) in zip(row, COUNTS.items(), strict=True):
            plots.curve(ax, run["date"], run[name], f"{name}, {label}", name)
            plots.dots(ax, seen.index, seen[column], "reported (every seventh day)")
            plots.shade(ax, data[place].index[0], data[place].index[-1], "the paper's data")
            plots.label(ax, place, y=f"total {words}")


draw_totals(forward, data, "printed parameters")

# %% [markdown]
# The curves follow the cases, though they flatten too soon. Brazil's deaths fit less well. The
# paper sums up each run in five numbers, and so shall we.


# %%
def outcomes(run):
    return {
        "peak_day": run["P"].idxmax("day"),
        "peak": run["P"].max("day"),
        "control": (run["Rt"] < 1).idxmax("day"),
        "C": run["C"].isel(day=-1),
        "D": run["D"].isel(day=-1),
    }


for place in PLACES:
    for name, value in outcomes(forward[place]).items():
        ledger.check(f"{tag[place]}_kept_{name}", value)
ledger.show("*_kept_*")

# %% [markdown]
# All ten fall inside the paper's intervals. So we have its model and its data. The harder question
# is whether we can find its parameters for ourselves.
#
# ## Bayesian calibration
#
# As in notebook 2, we need a prior and a likelihood. The paper's priors are flat and very wide. Its
# likelihood (Eq. 7) says that each day's totals miss the model by independent Gaussian errors, whose
# sizes $\sigma_C$ and $\sigma_D$ are unknown too. (They have nothing to do with the rate $\sigma$.)

# %%
import pymc as pm

from episim import bayes


def bayesian_model(place):
    counts = data[place]

    def predict(draws):
        run = seairpdq.solve(
            parameters(draws),
            initial(place),
            len(counts) - 1,
            only=["C", "D"],
            errors="nan",
            rtol=1e-5,
        )
        return np.stack([run["C"], run["D"]], axis=1)

    with pm.Model() as model:
        unknowns = {
            "beta": pm.Uniform("beta", 0, 1e-5),
            "omega": pm.Uniform("omega", 0, 1),
            "d_I": pm.Uniform("d_I", 0, 0.1),
            "d_P": pm.Uniform("d_P", 0, 0.1),
        }
        totals = bayes.bridge(predict, unknowns, shape=(2, len(counts)))
        pm.Normal("C", totals[0], pm.Uniform("sigma_C", 1, 5e6), observed=counts["confirmed"])
        pm.Normal("D", totals[1], pm.Uniform("sigma_D", 1, 5e6), observed=counts["deaths"])
    return model


# %% [markdown]
# A Metropolis chain needs a good place to start, and starting at the printed answer would be cheating.
# **Sequential Monte Carlo** (SMC), which the paper uses, needs none. It scatters a cloud of
# *particles*, each a full set of parameters, over the prior, and brings the data in by degrees:
#
# 1. **Temper.** Raise the likelihood to a power $b$, a little higher than before. At $b = 0$ the
#    data count for nothing; at $b = 1$ we have the posterior.
# 2. **Resample.** Copy the particles that now fit well, and drop those that fit badly.
# 3. **Move.** Give each particle some Metropolis steps, so that the copies spread out. Repeat.
#
# ### A confident, wrong answer
#
# Let us try PyMC's SMC as it comes, with a small cloud to keep the wait short.

# %%
stock = bayes.sample_smc(bayesian_model(BR), particles=150, chains=1, seed=1, stock=True)
pd.options.display.float_format = "{:.4g}".format
bayes.summary(stock, check=False)[["median", "low", "high"]]

# %% [markdown]
# No error, no warning, and a 95% interval for every parameter. Now do what one should always do,
# and put the fitted curve on the data.

# %%
wrong = simulate(BR, bayes.draws(stock)).isel(day=slice(len(data[BR])))
assert (wrong["C"].sel(day=30) > 0.99 * wrong["C"].isel(day=-1)).all()

fig, ax = plots.figure()
plots.curve(ax, wrong["date"], wrong["C"], "C, with its 95% band", "C")
plots.dots(ax, data[BR].index[::-7], data[BR]["confirmed"].iloc[::-7], "reported")
plots.label(ax, "The false mode: all over within a month", y="total confirmed cases")

# %% [markdown]
# This is a **false mode**: a hill in the likelihood, but not the highest. The epidemic explodes,
# quarantine ends it, a level line runs through the middle of the data, and a huge $\sigma_C$ excuses
# the misses. Why did the cloud settle there? Ask how many particles start anywhere near the truth:
# say, within a factor of two of the printed $\beta$ and $\omega$.

# %%
chance = (1.5 * printed[BR]["beta"] / 1e-5) * (1.5 * printed[BR]["omega"] / 1)
print(f"About one particle in {round(1 / chance, -4):,.0f}.")

# %% [markdown]
# A flat prior is not a neutral one. Between 0 and 1, it puts 99% of its weight above 0.01. Even
# thousands of particles would all start on the wrong hill, and resampling cannot copy a particle
# that is not there.
#
# ### Finding the right hill
#
# We keep the model, priors and all, and give PyMC's SMC a different *kernel*: the rule that starts
# and moves the particles. Its cloud starts spread
# over *powers of ten*, and tempering removes that head start as it brings in the data, so the
# posterior is the same. Each particle moves by the difference between two others, which lets the
# cloud slide along narrow ridges. And we run four independent clouds, or *chains*. Now and then one
# still stops on a hill far lower than the others'; it is then run afresh, and the progress line says
# so. If they end in different places all the same, R-hat rises above 1.05 and `summary` refuses.

# %%
idata = {place: bayes.sample_smc(bayesian_model(place), seed=1) for place in PLACES}
posterior = {place: bayes.draws(idata[place]) for place in PLACES}
pd.concat({place: bayes.summary(idata[place]) for place in PLACES})

# %%
shrink = np.median(bayes.draws(stock)["sigma_C"]) / np.median(posterior[BR]["sigma_C"])
assert shrink > 5
print(
    f"The chains agree, and Brazil's typical miss is {shrink:.0f} times smaller than in the false mode."
)

# %% [markdown]
# Here are the posteriors (Figs. A.1 and A.4), first for Rio. The four chains lie on top of one
# another, and each printed value sits near the top of its curve.

# %%
AXES = {
    "beta": "β, per pair per day",
    "omega": "ω, per day",
    "d_I": "$d_I$, per day",
    "d_P": "$d_P$, per day",
    "sigma_C": "$σ_C$, cases",
    "sigma_D": "$σ_D$, deaths",
}
plots.chains(idata[RJ], AXES, marks=printed[RJ] | PLACES[RJ]["noise"], title=RJ)

# %% [markdown]
# For Brazil, $\beta$ and $\omega$ agree just as well. The two death rates do not.

# %%
plots.chains(idata[BR], AXES, marks=printed[BR] | PLACES[BR]["noise"], title=BR)

# %% [markdown]
# People can die before diagnosis ($d_I$) or after it ($d_P$), and the data count only the sum. More
# of one and less of the other gives nearly the same curve: a ridge, like those of notebooks 1 and 2.
# Let us map the likelihood over the two rates.

# %%
d_I_grid, d_P_grid = np.meshgrid(np.linspace(0.0095, 0.0115, 60), np.linspace(0, 3.5e-4, 40))
grid = parameters(printed[BR], d_I=d_I_grid.ravel(), d_P=d_P_grid.ravel())
misses = seairpdq.solve(grid, initial(BR), len(data[BR]) - 1)["D"] - data[BR]["deaths"].to_numpy()
log_likelihood = -len(data[BR]) * np.log(np.sqrt(np.mean(misses**2, axis=1)))  # at the best σD
drop = (log_likelihood.max() - log_likelihood).reshape(d_I_grid.shape)

fig, ax = plots.figure()
ax.clabel(ax.contour(d_I_grid, d_P_grid, drop, [3, 6, 9, 12], colors="grey", linewidths=0.8))
ax.plot(posterior[BR]["d_I"], posterior[BR]["d_P"], ".", markersize=3, label="our particles")
ax.plot(printed[BR]["d_I"], printed[BR]["d_P"], "k*", markersize=12, label="printed")
plots.label(ax, "Brazil: contours of log-likelihood below the best", AXES["d_P"], AXES["d_I"])

# %% [markdown]
# The printed pair lies on the same ridge, but further down it than nearly all our particles. A sampler
# that had found the ridge and not finished climbing would leave just this, though we cannot know that it
# did. The effect on the forecast is small: watch for Brazil's deaths coming out about 2% lower.
#
# For the ledger we need what the paper calls the MAP estimate: the top of each parameter's own
# curve. That is a noisy thing to estimate, so we allow a quarter of our 95% interval's width, about
# one standard deviation. Resampling the particles gives our own Monte Carlo error.

# %%
from scipy.stats import gaussian_kde

rng = np.random.default_rng(0)


def enter(claim, statistic, draws, **remarks):
    draws = np.asarray(draws)
    error = np.std([statistic(rng.choice(draws, len(draws))) for _ in range(30)])
    ledger.check(claim, statistic(draws), error=error, **remarks)


def top(draws):
    grid = np.linspace(draws.min(), draws.max(), 200)
    return grid[gaussian_kde(draws)(grid).argmax()]


for place in PLACES:
    for name, draws in posterior[place].items():
        note = "Further along the ridge." if place == BR and name in ("d_I", "d_P") else ""
        enter(f"{tag[place]}_fit_{name}", top, draws, note=note)
ledger.show("*_fit_*")

# %% [markdown]
# ## The forecast
#
# Run the model once for each particle, and the spread of the runs is the forecast's uncertainty.
# These are the paper's Figs. 2a and 3a. The 95% bands are there, but hardly wider than the lines.

# %%
forecast = {place: simulate(place, posterior[place]) for place in PLACES}
ILL = {"P": "P, diagnosed", "I": "I, with symptoms", "A": "A, without symptoms"}


def draw_courses(runs):
    fig, axes = plots.figure(3, len(runs), height=2.5, squeeze=False)
    for (ill, *totals), (title, run) in zip(axes, runs.items(), strict=True):
        for name, words in ILL.items():
            plots.curve(ill, run["date"], run[name], words, name, linewidth=1.2)
        plots.mark(ill, "peak of P", x=run["date"][run["P"].median("draw").argmax("day")].values)
        plots.label(ill, title, y="people")
        for ax, (name, (_, words)) in zip(totals, COUNTS.items(), strict=True):
            plots.curve(ax, run["date"], run[name], f"{name}, {words}", name, linewidth=1.2)
            plots.label(ax, y=f"total {words}")


draw_courses(forecast)

# %% [markdown]
# Any feature of a run has a distribution too. Here are two dates that a planner would ask for: when
# $R(t)$ falls below 1, and when the number in isolation peaks (Figs. A.2 and A.5).

# %%
fig, axes = plots.figure(2, height=3)
for ax, place in zip(axes, PLACES, strict=True):
    found = outcomes(forecast[place])
    for name, words, color in [
        ("control", "R(t) falls below 1", "guide"),
        ("peak_day", "P peaks", "P"),
    ]:
        share = found[name].to_series().value_counts(normalize=True)
        ax.bar(
            plots.dates(PLACES[place]["day0"], share.index),
            100 * share,
            label=words,
            color=plots.COLORS[color],
        )
    plots.label(ax, place, y="% of particles")
    assert 8 <= np.median(found["peak_day"] - found["control"]) <= 11

# %% [markdown]
# The peak of $P$ comes some ten days after the epidemic turns, because people take days to fall ill
# and be diagnosed, and then stay in $P$ for two weeks. Hospitals are the last to know.
#
# ## Which inputs matter?
#
# The bands above reflect four fitted rates. The other inputs were fixed by assumption, and may be
# just as wrong. **Morris's method** screens them all at once. Give each *factor* a range, here ±50%.
# Start at a random point, change one factor at a time by a large step, and note how much the output
# jumps: that is an *elementary effect* (Eq. 8). After many such walks, rank the factors by the
# mean size of their effects. The paper takes 40; we take 400, since with 40 the order of close
# factors changes with the seed.
#
# The paper has 14 factors and two outputs: $R(t)$, and the toll $\sqrt{C^2 + D^2}$. We depart from
# it in two more places. Its Eq. 9 lets effects of opposite sign cancel, so we average their sizes, as the
# authors' talk does. And $\rho$ is a share, so we stop its range at 1 and not at 1.275, where the
# flow from $E$ to $A$ would run backwards.

# %%
from episim.sensitivity import morris

RATES = "beta mu omega sigma rho epsilon gamma_A gamma_I gamma_P d_I d_P".split()


def shares(place, output):
    p, start = parameters(printed[place]), initial(place)
    centre = {name: p[name] for name in RATES} | {f"{name}0": start[name] for name in "EAI"}
    bounds = {name: (0.5 * value, 1.5 * value) for name, value in centre.items()}
    bounds["rho"] = (0.5 * p["rho"], 1)

    def outputs(x):
        rates = p | {name: x[name] for name in RATES}
        run = seairpdq.simulate(rates, start | {name: x[f"{name}0"] for name in "EAI"}, days=250)
        return seairpdq.rt(rates, run) if output == "R(t)" else np.hypot(run["C"], run["D"])

    effects = morris(outputs, bounds, trajectories=400, levels=4, seed=1).loc[1:]
    return effects.div(effects.sum(axis=1), axis=0)


influence = {(place, out): shares(place, out) for place in PLACES for out in ["R(t)", "toll"]}

# %%
NAMES = "β μ ω σ ρ ε $γ_A$ $γ_I$ $γ_P$ $d_I$ $d_P$ E(0) A(0) I(0)".split()
fig, axes = plots.figure(2, 2, height=3.2)
for ax, ((place, output), share) in zip(axes.flat, influence.items(), strict=True):
    when = plots.dates(PLACES[place]["day0"], share.index)
    mesh = ax.pcolormesh(when, NAMES, 100 * share.T, cmap="Blues", vmin=0, vmax=40)
    ax.invert_yaxis()
    plots.label(ax, f"{place}: {output}")
fig.colorbar(mesh, ax=axes, label="% of that day's total effect", shrink=0.6, extend="max")
pd.DataFrame({key: 100 * share.mean() for key, share in influence.items()}).T.round().astype(int)

# %% [markdown]
# The table averages each row of the picture (Figs. 4 and 5) over the 250 days. Read the picture from
# left to right. In the first days the toll depends on how many were ill at the start, and that is
# soon forgotten. Then $\sigma$ and $\rho$ lead, and in the long run the quarantine rate $\omega$.

# %%
for place in PLACES:
    assert influence[place, "toll"].loc[1].idxmax() in ("I0", "epsilon")
    assert set(influence[place, "toll"].loc[40].nlargest(2).index) == {"sigma", "rho"}
    assert influence[place, "toll"].loc[250].idxmax() == "omega"
    assert influence[place, "R(t)"].mean().idxmax() == "rho"

# %% [markdown]
# The paper puts $\omega$ first overall and $\rho$ second; averaged over all days, we find them the
# other way round. Either way, $\rho$ was never fitted. Its uncertainty is in none of the bands.
#
# ## Releasing the brake
#
# If $\omega$ rules the long run, what happens when it fades? From day $t_d$ the paper lets it halve every
# $t_\mathrm{half}$ days (Eq. 10). Nobody *leaves* quarantine; people only stop going in.

# %%
RELEASES = {
    "kept": {"t_d": np.inf},
    "gradual": {"t_d": 165, "t_half": 15},
    "sudden": {"t_d": 165, "t_half": 0.1},
    "early": {"t_d": 125, "t_half": 20},  # before Brazil's peak; the paper has none for Rio
}
cases = [(place, name) for place in PLACES for name in RELEASES if (place, name) != (RJ, "early")]
ours = {(place, name): simulate(place, posterior[place], **RELEASES[name]) for place, name in cases}
theirs = {(place, name): simulate(place, printed[place], **RELEASES[name]) for place, name in cases}

# %%
WORDS = ["distancing kept", "gradual, from day 165", "sudden, on day 165", "gradual, from day 125"]
LOOKS = {name: {"label": WORDS[k], **plots.SCENARIOS[k]} for k, name in enumerate(RELEASES)}
fig, axes = plots.figure(2, 2, height=2.8)
for (place, name), run in ours.items():
    left, right = axes[list(PLACES).index(place)]
    plots.curve(left, run["date"], run["P"], **LOOKS[name])
    plots.curve(right, run["date"], run["Rt"], **LOOKS[name])
for (left, right), place in zip(axes, PLACES, strict=True):
    plots.mark(right, y=1)
    plots.label(left, place, y="P, people diagnosed and ill")
    plots.label(right, y="R(t)", ylim=(0, None))

# %% [markdown]
# None of these releases brings a second wave. Each one freezes $R(t)$ near where it stands (Figs. 2b and 3b),
# and the closer that is to 1, the longer the tail. By day 165 Rio is well past its peak and hardly
# notices. For Brazil the tails add up to millions (Fig. 6), and the worse the scenario, the less
# certain it is.

# %%
fig, axes = plots.figure(2, height=3)
for ax, (total, (_, words)) in zip(axes, COUNTS.items(), strict=True):
    for name, look in LOOKS.items():
        plots.histogram(ax, outcomes(ours[BR, name])[total], look["label"], look["color"], bins=12)
    plots.label(ax, x=f"Brazil's {words} by 6 April 2021", y="% of particles")

# %%
for place in PLACES:
    sudden, kept = outcomes(theirs[place, "sudden"]), outcomes(theirs[place, "kept"])
    for total in "CD":
        ledger.check(f"{tag[place]}_rise_{total}", 100 * (sudden[total] / kept[total] - 1))
ledger.show("*_rise_*")

# %% [markdown]
# ### Your turn
#
# **Predict** first. For Brazil, which costs more lives: a sudden release on day 165, or one that
# starts a month earlier and has a half-life of a month? Then find the last day on which a sudden
# release still brings the epidemic back.


# %%
def draw_release(place, t_d, t_half):
    some = parameters(bayes.draws(idata[place], 128), t_d=t_d, t_half=t_half)
    run = seairpdq.solve(
        some, initial(place), PLACES[place]["last_day"], only=["P", "D"], rtol=1e-6
    )
    when = forecast[place]["date"].values
    fig, axes = plots.figure(2)
    for ax, name in zip(axes, "PD", strict=True):
        plots.curve(ax, when, baseline[place][name], "distancing kept", "guide", linestyle="--")
        plots.curve(ax, when, run[name], f"{name}, with the release", name)
        plots.mark(ax, "release", x=when[t_d])
    extra = np.median(run["D"][:, -1]) / baseline[place]["D"].values[-1] - 1
    plots.label(axes[0], place, y="people diagnosed and ill")
    plots.label(axes[1], f"Deaths: {extra:+,.0%}", y="total deaths")
    return fig


baseline = {
    place: simulate(place, bayes.draws(idata[place], 128)).median("draw") for place in PLACES
}

# %%
episim.knobs(
    draw_release,
    place=Knob("Place", BR, options=[BR, RJ]),
    t_d=Knob("Day of release (Brazil: 165 is 17 August)", 165, 60, 300),
    t_half=Knob("Half-life of ω after it, days", 15.0, 0.1, 60.0, step=0.1),
)

# %% [markdown]
# ## What happened next
#
# The forecast runs to April 2021, and we now have the counts.

# %%
later = {place: record[place].reindex(forecast[place]["date"].values) for place in PLACES}
draw_totals(forecast, later, "forecast with its 95% band")
for place in PLACES:
    last = later[place].iloc[-1]
    worst = max(float(outcomes(run)["C"].max()) for (p, _), run in ours.items() if p == place)
    assert last["confirmed"] > worst
    print(
        f"{place}, {last.name:%d %B %Y}: {last['confirmed']:,} cases and {last['deaths']:,} deaths."
        f" The worst run of any scenario has {plots.number(worst)} cases."
    )

# %% [markdown]
# The authors ask that their results be read qualitatively, and nobody in September could have known
# of the variants to come. But two causes of the miss were already in view.
#
# **The model's epidemic ends because everyone is in quarantine for good.** Nothing flows out of $R$,
# so $\omega$ drains the susceptibles whether or not they ever meet the virus.
#
# **The errors are not independent.** A running total that is too high today will be too high
# tomorrow. The likelihood treats 198 days as 198 separate witnesses, and so it is far too sure.

# %%
run, N = forward[BR], PLACES[BR]["population"]
infections = seairpdq.evaluate("(beta * I + mu * A) * S", parameters(printed[BR]), run).cumsum(
    "day"
)
residual = data[BR]["confirmed"] - run["C"].values[: len(data[BR])]

fig, (left, right) = plots.figure(2)
plots.curve(left, run["date"], 100 * run["S"] / N, "S, susceptible", "S")
plots.curve(left, run["date"], 100 * run["R"] / N, "R, quarantined or recovered", "R")
plots.curve(left, run["date"], 100 * infections / N, "ever infected", "I")
plots.label(left, "Quarantine, not infection, empties S", y="% of Brazil")
plots.dots(right, residual.index, residual, markersize=2.5)
plots.mark(right, y=0)
plots.label(right, "The misses are a wave, not noise", y="reported less modelled cases")

# %%
ceiling, seen = episim.interval(outcomes(forecast[BR])["C"])[2], data[BR]["confirmed"].iloc[-1]
print(
    f"On day 397, {run['S'][-1] / N:.1%} are susceptible and {infections[-1] / N:.1%} were ever infected."
)
print(f"One day's miss has a correlation of {residual.autocorr():.3f} with the next day's.")
print(f"The band for the final total ends at {ceiling:,.0f}. By 18 September there were {seen:,}.")
assert ceiling < seen

# %% [markdown]
# That last line is the plainest warning: the forecast's *final* total had been passed before the
# data ended. A credible interval says how sure the model is of its parameters. It cannot say how
# sure we should be of the model. Notebook 4 measures this, and notebook 6 mends the likelihood.
#
# ## Exercises
#
# ### Exercise 3.1
#
# At Brazil's printed parameters, what share of $R_0$ comes from people without symptoms? They are
# only 15% of the infected. Give a number between 0 and 1.

# %%
answer = None
episim.check("3.1", answer)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
whole = seairpdq.r0(parameters(printed[BR]), initial(BR))
answer = seairpdq.r0(parameters(printed[BR], beta=0), initial(BR)) / whole
assert episim.check("3.1", answer)
# Nearly half: nobody diagnoses them, so they go on spreading it five times as long.

# %% [markdown]
# ### Exercise 3.2
#
# In this model $S$ falls almost exactly as $e^{-\omega t}$. Use that, with pencil and paper, to
# estimate the day on which Brazil's $R(t)$ reaches 1. Why is the simulated day a little earlier?

# %%
answer = None
episim.check("3.2", answer)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
# R(t) = R0 exp(-omega t) is 1 when t = log(R0) / omega.
answer = np.log(forward[BR]["Rt"].values[0]) / printed[BR]["omega"]
assert episim.check("3.2", answer)
# Infection also takes people out of S, and we left that out. It is worth only a few days.
assert 0 < answer - outcomes(forward[BR])["control"] < 7

# %% [markdown]
# ### Exercise 3.3
#
# With a sudden release (`t_half=0.1`) and the printed parameters, what is the earliest whole day
# that keeps Brazil's final deaths within 10% of those with no release? You can try every day in one
# batch: `simulate(BR, printed[BR], t_d=an_array, t_half=0.1)`.

# %%
answer = None
episim.check("3.3", answer)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
days = np.arange(140, 260)
deaths = outcomes(simulate(BR, printed[BR], t_d=days, t_half=0.1))["D"]
answer = days[deaths <= 1.1 * outcomes(forward[BR])["D"]].min()
assert episim.check("3.3", answer)

# %% [markdown]
# ### Exercise 3.4
#
# Let people come out again. Declare a model in which quarantined susceptibles go to a new
# compartment $Q$ instead of $R$, and return to $S$ after a year on average. Start from
# `seairpdq.flows`. At the printed parameters, how many million cases has Brazil confirmed by day 397?

# %%
answer = None
episim.check("3.4", answer)

# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
flows = [flow for flow in seairpdq.flows if flow[:2] != ("S", "R")]
flows += [("S", "Q", "omega_r * S"), ("Q", "S", "Q / 365")]
leaky = episim.Model(flows, seairpdq.infected, seairpdq.where, seairpdq.totals)
answer = leaky.simulate(parameters(printed[BR]), initial(BR), days=397)["C"][-1] / 1e6
assert episim.check("3.4", answer)
# Even so slow a leak more than doubles the total. A fair comparison would now refit the model.
assert answer > 2 * outcomes(forward[BR])["C"] / 1e6

# %% [markdown]
# ## Checking the rest
#
# This section is for the reader with the paper open. Students can skip to the ledger.
#
# ### The scenarios in full
#
# Figs. 7, A.3a, A.3b, A.6a and A.6b, and then the box plots of Figs. A.3c, A.3d, A.6c and A.6d.

# %%
draw_courses({f"{place}, {name}": ours[place, name] for place, name in cases if name != "kept"})

# %%
fig, axes = plots.figure(2, 2, height=2.4)
for row, place in zip(axes, PLACES, strict=True):
    for ax, (total, (_, words)) in zip(row, COUNTS.items(), strict=True):
        names = ["kept", "gradual", "sudden"]
        finals = [outcomes(ours[place, name])[total] for name in names]
        ax.boxplot(finals, tick_labels=names, flierprops={"markersize": 2})
        plots.label(ax, place, y=f"final {words}")

# %% [markdown]
# Each central value is a run at the printed parameters, as in the paper's figures. Each end of an
# interval comes from our posterior, and may be off by a tenth of the printed interval's width, plus
# rounding: about two standard errors of such a quantile from 200 independent draws.

# %%
PRINTS = {
    "kept": ["peak_day", "peak", "control", "C", "D"],
    "early": ["peak_day", "peak", "C", "D"],
}
for place, name in cases:
    for what in PRINTS.get(name, ["C", "D"]):
        claim, draws = f"{tag[place]}_{name}_{what}", outcomes(ours[place, name])[what]
        note = "Our death rates differ: see the ridge." if (place, what) == (BR, "D") else ""
        ledger.check(claim, outcomes(theirs[place, name])[what])
        reading = "the last day with R(t) above 1, a day earlier" if what == "control" else ""
        for end, k in [("low", 0), ("high", 2)]:
            values = draws - 1 if reading else draws
            enter(
                f"{claim}_{end}",
                lambda x, k=k: episim.interval(x)[k],
                values,
                note=note,
                reading=reading,
            )

for place in PLACES:
    low, _, high = episim.interval(outcomes(forecast[place])["peak_day"])
    for end, day in {"": outcomes(forward[place])["peak_day"], "_low": low, "_high": high}.items():
        ledger.check(f"{tag[place]}_date{end}", plots.dates(PLACES[place]["day0"], day))
for total in "CD":
    ledger.check(f"rj_225_{total}", forward[RJ][total].sel(day=225))


# %%
def width(place, name, total):
    return np.ptp(episim.interval(outcomes(ours[place, name])[total]))


released = [(place, name) for place in PLACES for name in ["gradual", "sudden"]]
after = {key: run["Rt"].sel(day=slice(170, None)) for key, run in theirs.items()}
wider = [width(place, "sudden", x) > width(place, "kept", x) for place in PLACES for x in "CD"]
ledger.check("release_wider", all(wider))
ledger.check(
    "release_slower", all((after[p, name] > after[p, "kept"]).all() for p, name in released)
)
ledger.check("release_controlled", all((after[key] < 1).all() for key in released))
ledger.check(
    "release_never", np.allclose(simulate(BR, printed[BR], t_d=401)["C"], forward[BR]["C"])
)

early, peak_day = theirs[BR, "early"], outcomes(forward[BR])["peak_day"]
ledger.check("early_lead", peak_day - RELEASES["early"]["t_d"])
ledger.check("early_delay", outcomes(early)["peak_day"] - peak_day, note="The peak is very flat.")
ledger.check("early_cases", outcomes(early)["C"] > 7.9e6)
ledger.check("early_deaths", outcomes(early)["D"], note="The interval is that of §3.1.")
thirteen_months = pd.Timestamp(PLACES[BR]["day0"]) + pd.DateOffset(months=13)
ledger.check("early_months", early["date"].values[-1] < thirteen_months, note="Over by one day.")
ledger.check(
    "early_unsettled",
    all(early[x][-1] > 1.005 * early[x][-31] for x in "CD"),
    note="Over 0.5% in the last 30 days.",
)

# %% [markdown]
# ### Sensitivity
#
# The paper's statements about Figs. 4 and 5 are in words, so each note says what we took them to
# mean. The share of a factor is its part of all effects on that day.

# %%
mean = pd.DataFrame({key: share.mean() for key, share in influence.items()})
ranking = mean.mean(axis=1).sort_values(ascending=False).index
seeds = {key: share[["E0", "A0", "I0"]].sum(axis=1) for key, share in influence.items()}
others = [f"{out} in {p}" for (p, out), s in influence.items() if s.loc[250].idxmax() != "omega"]
statements = {
    "first": (ranking[0], ", ".join(f"{k} {mean.loc[k].mean():.1%}" for k in ranking[:3]) + "."),
    "second": (ranking[1], ""),
    "late": (
        all(s.loc[250].idxmax() == "omega" for s in influence.values()),
        f"Not for {' or '.join(others)}." * bool(others),
    ),
    "grows": (
        all(s["omega"][[10, 100, 250]].is_monotonic_increasing for s in influence.values()),
        "Days 10, 100 and 250.",
    ),
    "start": (
        all(seeds[p, "toll"][1] > 0.25 > 0.1 > seeds[p, "toll"][250] for p in PLACES),
        "Over 25% on day 1, and under 10% on day 250.",
    ),
    "start_rt": (
        all(seeds[p, "R(t)"].max() < 0.05 for p in PLACES),
        "Under 5% together, on every day.",
    ),
    "rho": (all(mean[p, "toll"]["rho"] > mean[p, "R(t)"]["rho"] for p in PLACES), "Mean shares."),
    "alike": ((mean[BR] - mean[RJ]).abs().max().max() < 0.05, "Mean shares within 5 points."),
}
for place in PLACES:
    two = mean[place, "toll"][["E0", "I0"]]
    assert two.max() < 1.15 * two.min()
    note = f"Too near a tie for our walks to settle: E(0) {two['E0']:.1%}, I(0) {two['I0']:.1%}."
    ledger.cannot(f"morris_{tag[place]}_seed", note)
for claim, (value, note) in statements.items():
    ledger.check(f"morris_{claim}", value, reading="absolute effects, and ρ at most 1", note=note)
ledger.show("morris_*")

# %% [markdown]
# ### Data, and slips of the pen
#
# None of these changes a result. Eq. 7 lacks the power $n$, the number of days, on its factor
# $1/\sigma_j\sqrt{2\pi}$, where $j$ is $C$ or $D$; as
# printed it would favour a $\sigma_C$ that is $\sqrt{n}$ times the typical miss. Table 1's value is
# the typical miss itself, so the authors' code must have had the power, as ours does.

# %%
misfit = {}
for place in PLACES:
    first, claim = data[place].iloc[0], f"{tag[place]}_data"
    note = "Another of the Ministry's files has 3 cases on 9 March." if place == RJ else ""
    ledger.check(f"{claim}_days", len(data[place]))
    ledger.check(f"{claim}_first", (record[place]["confirmed"] >= 5).idxmax(), note=note)
    ledger.check(f"{claim}_P0", first["confirmed"])
    ledger.check(f"{claim}_D0", first["deaths"])
    ledger.check(f"{claim}_S0", initial(place)["S"])
    ledger.cannot(f"{tag[place]}_quoted_N", "IBGE's estimate for 2019 is not shipped.")
    misfit[place] = np.median(posterior[place]["sigma_C"]) / data[place]["confirmed"].iloc[-1]
note = f"σC is {misfit[RJ]:.1%} of Rio's last count, and {misfit[BR]:.1%} of Brazil's."
ledger.check("rj_worse", misfit[RJ] > misfit[BR], note=note)
note = "Ours is the Ministry's count; the paper cites the state's bulletin."
ledger.check("rj_data_cases", record[RJ].loc["2020-10-02", "confirmed"], note=note)
ledger.check("rj_data_deaths", record[RJ].loc["2020-10-02", "deaths"], note=note)

# %%
ledger.check("slip_eq1", data[BR]["confirmed"].iloc[0], note="We start C at P(0), as the data do.")
ledger.check("slip_eq7", np.sqrt((residual**2).sum()), note="The power n is missing.")
for rate in ["d_I", "d_P"]:
    (source,) = [source for source, _, text in seairpdq.flows if text.startswith(rate)]
    ledger.check(f"slip_{rate}", source, note="Table A.1 swaps the two; we follow Fig. 1.")
for claim in "countries world_cases world_deaths colds decree incubation symptoms recovery".split():
    ledger.cannot(f"quoted_{claim}", "Quoted from a source that we did not consult.")

# %% [markdown]
# ### Where everything is
#
# |In the paper|Here|
# |:-|:-|
# |Fig. 1, Eq. 1, Tables A.1 and A.2|The model|
# |Eqs. 4 and 5|The reproduction number|
# |Eqs. 2 and 3|Left out: `r0_formula` builds these matrices itself, and we check their result, Eq. 4|
# |Eqs. 6 and 7, Table 1, Figs. A.1 and A.4|Bayesian calibration|
# |Figs. 2a, 3a, A.2a, A.2b, A.2d, A.5a, A.5b, A.5d|The forecast|
# |Eqs. 8 and 9, Figs. 4 and 5|Which inputs matter?|
# |Eq. 10, Figs. 2b, 3b, 6, A.2c, A.5c|Releasing the brake|
# |Figs. 7, A.3 and A.6|The scenarios in full|
#
# The figures are rebuilt from their captions, in our own layout. We did not run the authors' code.
#
# ## The ledger

# %%
ledger.close()

# %% [markdown]
# The paper holds up well as a piece of computation. Its central forecasts follow from its
# parameters, and a fresh fit finds nearly the same parameters. What differs is mostly the ends of
# intervals, Brazil's split of deaths between $I$ and $P$, and the order of near-equal factors in the
# sensitivity analysis.
#
# ## References
#
# - D. T. Volpatto, A. C. M. Resende, L. dos Anjos, J. V. O. Silva, C. M. Dias, R. C. Almeida and
#   S. M. C. Malta, *A generalized SEIRD model with implicit social distancing mechanism: a Bayesian
#   approach for the identification of the spread of COVID-19 with applications in Brazil and Rio de
#   Janeiro state*, medRxiv, version of 12 October 2020, doi:10.1101/2020.05.30.20117283.
# - Counts: Brazil's Ministry of Health, as compiled in `henriquemor/covid19-Brazil-timeseries` (CC0).

# %%
episim.versions()
