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
# # 1. How long must distancing last?
#
# On 30 March 2020 Brazil had 4,579 confirmed cases of COVID-19, and its schools and shops had just
# closed. With five weeks of counts, Saulo Bastos and Daniel Cajueiro asked how long they would have
# to stay closed. Their answer: two months would only postpone the peak, and to lower it as far
# as possible meant holding on until the second half of June.
#
# We rebuild [their paper](https://arxiv.org/abs/2003.14288) and check its numbers. You will learn
#
# - how **least squares** fits a model to counts, and how to tell when it has not;
# - why early counts fix the speed of an epidemic, but not its size;
# - why brief distancing moves a peak without lowering it;
# - where the peak of 38.5%, which notebook 0 could not reproduce, comes from.
#
# > Choose *Run ▸ Run All Cells* and read on: the page takes under a minute to run. "Fig. 2" and
# > "Table 1" always mean the paper's.
#
# ## The counts

# %%
import numpy as np
import pandas as pd
from scipy.integrate import solve_ivp
from scipy.optimize import brentq, newton

import episim
from episim import Knob, plots
from episim.models.bastos import NO_DISTANCING, POPULATION, PRINTED, SEEDS, initial, sirasd, sird

ledger = episim.Ledger("bastos")
brazil = episim.dataset("brazil")
march = brazil.loc[:"2020-03-30"]
new_cases = march["confirmed"].diff()

# %%
fig, (left, right) = plots.figure(2)
plots.dots(left, march.index, march["confirmed"], "confirmed cases")
plots.dots(left, march.index, march["deaths"], "deaths", "D", marker="s", markerfacecolor="k")
plots.dots(right, march.index, new_cases)
for ax in (left, right):
    plots.shade(ax, pd.Timestamp("2020-03-22 12:00"), march.index[-1], "distancing")
plots.label(left, "Exponential growth…", y="people so far (log scale)", log=True)
plots.label(right, "…slackens after 22 March", y="new cases per day")

# %% [markdown]
# On a log scale, exponential growth is a straight line. This one bends after 22 March, and the
# authors put that down to distancing. So they work in stages: the counts up to 22 March tell them
# about the virus, and the last eight days tell them about the policy.
#
# ## SIRD: SIR with deaths
#
# There are now two ways out of $I$. People recover at the rate $\gamma$, or die and go to $D$. The
# rate of dying is written $\gamma\rho/(1-\rho)$ so that $\rho$ is the share of cases who die.
#
# Distancing multiplies every contact by a factor $c$. This is $\psi$ (psi) between the times
# $t_\mathrm{on}$ and $t_\mathrm{off}$, and 1 otherwise. Here is the declaration, and what follows
# from it.

# %%
print(sird)
episim.diagram(sird)

# %%
sird.equations()

# %% [markdown]
# People leave $I$ at the total rate $\gamma/(1-\rho)$, so without distancing
# $R_0 = \beta(1-\rho)/\gamma$.
#
# |Symbol|Meaning|Printed value|Where|
# |:-|:-|:-|:-|
# |$\beta$|close contacts per day|0.441717|Tables 1 and 5|
# |$\gamma$|recoveries per infectious person per day|0.150876|Tables 1 and 5|
# |$\rho$|share of cases who die|0.0292182|Tables 1 and 5|
# |$\psi$|share of contacts that remain under distancing|0.6254|Table 2|
# |$N$|people alive; at first, one of them is infectious|210,147,125 at first|Methods|
#
# Is our declaration really the paper's model? Type its Eq. 3 into SciPy, as the authors did, and
# compare the two.


# %%
def equation_3(t, state, beta, gamma, rho):
    S, I, R, D = state
    new = beta * I * S / (S + I + R)
    return [-new, new - gamma * I / (1 - rho), gamma * I, rho / (1 - rho) * gamma * I]


def largest_gap(equation, model, parameters):
    ours = model.solve({**parameters, **NO_DISTANCING}, initial(model), days=150)
    ours = np.array(list(ours.values()))
    options = {"t_eval": range(151), "args": tuple(parameters.values()), "rtol": 1e-10}
    return abs(ours - solve_ivp(equation, (0, 150), ours[:, 0], atol=1e-10, **options).y).max()


table_1 = SEEDS[7]  # the printed β, γ and ρ
gap = largest_gap(equation_3, sird, table_1)
assert gap < 1e-6 * POPULATION
print(f"Over 150 days the two differ by at most {gap:.0f} people in 210 million.")

# %% [markdown]
# ### Which day is day 0?
#
# The model's confirmed cases are all who have ever been infected, $I + R + D$. The paper's counts
# begin on 25 February, so start its one case there, and look before trusting anything else.


# %%
def solve(model, parameters, days):
    return model.solve({**NO_DISTANCING, **parameters}, initial(model), days=days)


def sird_counts(parameters, days):
    run = solve(sird, parameters, days)
    return run["I"] + run["R"] + run["D"], run["D"]


# %%
early, on_22_march = march.loc[:"2020-03-22"], {}
fig, ax = plots.figure()
for day0, style in [("27 February", plots.SCENARIOS[0]), ("25 February", plots.SCENARIOS[1])]:
    dates = pd.date_range(f"{day0} 2020", "2020-03-22")
    modelled, _ = sird_counts(table_1, len(dates) - 1)
    on_22_march[day0] = modelled[-1]
    plots.curve(ax, dates, modelled, f"from {day0}: {modelled[-1]:,.0f}", **style)
plots.dots(ax, early.index, early["confirmed"], f"recorded: {early['confirmed'].iloc[-1]:,}")
plots.label(ax, "The printed parameters fit only if the clock starts two days late", y="cases")

# %% [markdown]
# Two days make a large difference to something that grows this fast. We cannot tell why the clock
# is shifted, but the paper's own dates will confirm it later. From here on **day 0 is 27
# February**, so that 22 March is day 24 and 30 March is day 32.


# %%
def date(day):
    return plots.dates("2020-02-27", day)


def spell(date):
    return f"{date.day} {date:%B}"


cases, deaths = brazil.loc[date(0) :, ["confirmed", "deaths"]].to_numpy().T  # cases[24]: 22 March
CLOCK = "day 0 is 27 February"

# %% [markdown]
# ## Least squares, from the ground up
#
# Where do $\beta$, $\gamma$ and $\rho$ come from? A fit has three parts: **residuals** that say how
# far the model misses, a **loss** that puts a price on each miss, and a **search** for the
# parameters whose total price, the **cost**, is least.
#
# ### Residuals and loss
#
# The paper takes two residuals for each day: one for the cases still alive, and one for the dead.
# Below, `counts` is a function such as `sird_counts`, and the days run from `first` to `last`.


# %%
def residuals(counts, parameters, first=0, last=24, cases=cases):
    model_cases, model_deaths = counts(parameters, last)
    dead = model_deaths - deaths[: last + 1]
    alive = model_cases - cases[: last + 1] - dead
    return np.concatenate([alive[..., first:], dead[..., first:]], axis=-1)  # one row for each run


# %% [markdown]
# Plain least squares charges $e^2/2$ for a residual $e$. But these counts grow a thousandfold, and
# their residuals grow with them, so the last few days would decide everything. A **robust loss**
# charges less for large misses. The paper's (Eq. 5) takes a logarithm twice:
#
# $$g = \log(1 + e^2), \qquad \text{loss} = \frac{C^2}{2} \log\left(1 + \frac{g^2}{C^2}\right),
# \qquad C = 2.$$
#
# The second step is known as the *Cauchy loss*, and SciPy has it built in. The constant $C$ sets how
# large $g$ can be before that step starts to flatten it.


# %%
def soften(e):
    return np.log(1 + e**2)


def loss(e, C=2):
    return C**2 / 2 * np.log(1 + soften(e) ** 2 / C**2)


def cost(counts, parameters, **window):
    return loss(residuals(counts, parameters, **window)).sum(axis=-1)


# %%
e, miss = residuals(sird_counts, table_1), np.linspace(-30, 30, 601)
fig, (left, right) = plots.figure(2)
for k, (name, price) in enumerate({"plain squares": lambda e: e**2 / 2, "robust": loss}.items()):
    so_far = price(e).reshape(2, -1).sum(axis=0).cumsum()
    plots.curve(left, miss, price(miss), name, **plots.SCENARIOS[k])
    plots.curve(right, date(range(25)), 100 * so_far / so_far[-1], **plots.SCENARIOS[k])
plots.label(left, "A robust loss forgives large misses…", "loss", "residual (people)", ylim=(0, 15))
plots.label(right, "…so that the early days have a say", y="share of the cost so far (%)")

# %% [markdown]
# ### The cost surface
#
# Every choice of parameters has a cost, so the cost is a landscape, and fitting is looking for its
# lowest point. Hold $\rho$ at its printed value, and map the cost over $\beta$ and $\gamma$. An
# array in place of a number solves all the runs at once.

# %%
beta, gamma = np.meshgrid(np.linspace(0.25, 0.9, 260), np.linspace(1 / 14, 0.5, 120))
surface = cost(sird_counts, {**table_1, "beta": beta.ravel(), "gamma": gamma.ravel()})
across = np.linspace(0.40, 0.48, 801)
section = cost(sird_counts, {**table_1, "beta": across})

# %%
fig, (left, right) = plots.figure(2)
picture = left.pcolormesh(beta, gamma, surface.reshape(beta.shape), cmap="cividis_r", vmax=130)
fig.colorbar(picture, extend="max").ax.set_title("cost")
star = {"marker": "*", "markersize": 13, "color": "k", "markerfacecolor": "w", "linestyle": ""}
left.plot(table_1["beta"], table_1["gamma"], label="Table 1", **star)
plots.curve(right, across, section, "a cut across the valley, at Table 1's γ")
right.plot(table_1["beta"], cost(sird_counts, table_1), **star)
plots.label(left, "A long valley…", x="β (per day)", y="γ (per day)")
plots.label(right, "…with potholes in its floor", x="β (per day)", y="cost")

# %% [markdown]
# We hoped for a bowl and found a valley: many pairs of $\beta$ and $\gamma$ fit nearly as well as
# the best. It is also rough. The robust loss has a sharp dip at zero, so the cost drops wherever
# the curve happens to pass through a count. Each such pothole is a **local minimum**.
#
# ### The search
#
# SciPy's `least_squares` starts somewhere, and steps downhill until it can go no lower: it has then
# **converged**. Since that may be in a pothole, the paper tries 100 random starts within the bounds
# of its Table 4, and drops those that do not converge. We do the same, and keep the cheapest. (This
# is the slowest cell on the page.)


# %%
def robust_fit(misses, bounds, starts, seed=7, quiet=True):
    options = {"loss": "cauchy", "f_scale": 2, "starts": starts, "seed": seed, "quiet": quiet}
    return episim.fit(lambda p: soften(misses(p)), bounds, **options)


BOUNDS = {"beta": (0.1, 2), "gamma": (1 / 14, 1 / 2), "rho": (0.01, 0.1)}
stage_1 = robust_fit(lambda p: residuals(sird_counts, p), BOUNDS, starts=100, quiet=False)
assert np.isclose(stage_1.cost, cost(sird_counts, stage_1.best))  # SciPy's cost is our cost
stage_1


# %%
def r0(model, parameters):
    return model.r0({**parameters, **NO_DISTANCING}, {"S": 1})


def growth(p):
    return p["beta"] - p["gamma"] / (1 - p["rho"])


pd.DataFrame(
    {**p, "cost": cost(sird_counts, p), "R0": r0(sird, p), "growth per day": growth(p)}
    for p in (table_1, stage_1.best)
).set_axis(["Table 1", "our fit"]).round(3)

# %% [markdown]
# Our fit costs less than the paper's, and has a far larger $R_0$. Is it nearer the truth? Read the
# two warnings. The search slid down the valley's gentle slope until it hit the bound
# $\gamma = 1/14$, so that number was chosen by whoever set the bound. The two fits nearly agree on
# just one thing: the last column.
#
# ## What early counts cannot tell
#
# Early on nearly everyone is susceptible, so $S/N \approx 1$ and
#
# $$\frac{dI}{dt} \approx rI, \qquad r = \beta - \frac{\gamma}{1-\rho}.$$
#
# Cases grow like $e^{rt}$. The counts show the **growth rate** $r$, a *difference* of two rates,
# whereas $R_0$ is their *ratio*. A short illness with many contacts grows just like a long illness
# with few. We say that $\beta$ and $\gamma$ are **not separately identified**.
#
# To walk along the valley, choose any $\gamma$, and solve for the $\beta$ that leaves the model's
# cases on 22 March unchanged. (`newton` finds where a function is zero.)


# %%
def valley(gamma):
    def excess(beta):
        on_day_24 = sird_counts({**table_1, "beta": beta, "gamma": gamma}, 24)[0][..., -1]
        return on_day_24 - on_22_march["27 February"]

    return {**table_1, "gamma": gamma, "beta": newton(excess, gamma + 0.29, tol=1e-7)}


def infected(model, parameters, who=None, days=400):
    """The percentage of Brazil that is infectious on each day."""
    run = solve(model, parameters, days)
    return 100 * sum(run[name] for name in who or model.infected) / POPULATION


# %% [markdown]
# **Predict:** if you double the length of the illness, what happens to the fit on the left? And to
# the epidemic on the right?


# %%
def draw_valley(duration):
    p = valley(1 / duration)
    curve = infected(sird, p, days=140)
    fig, (left, right) = plots.figure(2)
    plots.dots(left, date(range(25)), cases[:25], "recorded")
    plots.curve(left, date(range(25)), sird_counts(p, 24)[0], "model's cases", "C")
    plots.curve(right, date(range(141)), curve, "model's infectious", "I")
    plots.label(left, f"β = {p['beta']:.2f}, growth {growth(p):.2f} per day", y="cases")
    title = f"R₀ = {p['beta'] * (1 - p['rho']) * duration:.1f}, peak {curve.max():.0f}%"
    plots.label(right, title, y="infectious (% of Brazil)", ylim=(0, 50))
    return fig


episim.knobs(draw_valley, duration=Knob("1/γ, days to recover", 6.6, 2.0, 14.0, step=0.2))

# %%
ends = valley(np.array([ledger.printed(f"end_sird_gamma_{end}") for end in ("low", "high")]))
peaks = infected(sird, ends).max(axis=1)
assert round(peaks[0] / peaks[1]) == 4
for b, g, peak in zip(ends["beta"], ends["gamma"], peaks, strict=True):
    print(f"γ = {g:.4f}: β = {b:.3f}, and the peak is {peak:.0f}% of Brazil")

# %% [markdown]
# The fit hardly moves, while the peak changes fourfold. The paper is open about this: the two
# values of $\gamma$ above are the ends of its interval, and its interval for $\beta$, 0.3695 to
# 0.6043, is nearly the same stretch of valley. No better search can help. It takes another kind of
# data, such as how long patients stay infectious.
#
# From here on each stage starts from the *printed* values of the stage before, so that one
# difference does not spread to every later number.
#
# ## How much did distancing do?
#
# First, is $\psi$ needed at all? Fit SIRD without it, to counts that end on different days
# (Fig. 1). Each line turns dashed where its fit ends and its forecast begins.

# %%
refits = {"robust": {}, "plain": {}}
for last in (20, 24, 28, 32):

    def misses(p, last=last):
        return residuals(sird_counts, p, last=last)

    refits["robust"][last] = robust_fit(misses, BOUNDS, starts=6)
    refits["plain"][last] = episim.fit(misses, BOUNDS, starts=2, quiet=True)

# %%
fig, axes = plots.figure(2, sharey=True)
titles = ["The robust loss ignores the slowdown", "Plain squares chase it"]
for ax, title, fits in zip(axes, titles, refits.values(), strict=True):
    for (last, fit), style in zip(fits.items(), plots.SCENARIOS, strict=False):
        modelled, words = sird_counts(fit.best, 32)[0], f"fitted up to {spell(date(last))}"
        plots.curve(ax, date(range(last + 1)), modelled[: last + 1], words, style["color"])
        plots.curve(ax, date(range(last, 33)), modelled[last:], "", style["color"], linestyle="--")
    plots.dots(ax, date(range(33)), cases[:33], "recorded")
    ax.set_xlim(date(14), date(32.5))
    plots.label(ax, title, y="cases", ylim=(0, 8000))

# %%
fits = [fit for by_day in refits.values() for fit in by_day.values()]
worst = [abs(sird_counts(fit.best, 32)[0] / cases[:33] - 1)[[24, 32]].max() for fit in fits]
ledger.check("break", min(worst) > 0.25, reading=CLOCK)
print(f"Every fit misses the count of 22 or 30 March by at least {min(worst):.0%}.")
print(f"{sum('bound' in str(fit.notes) for fit in fits)} of the {len(fits)} end on a bound.")

# %% [markdown]
# No single $\beta$ serves. The robust loss writes off the last week: three of its fits nearly
# coincide, and the fourth is still far too high.
# Plain squares give up the weeks before to chase it. So the paper freezes $\beta$,
# $\gamma$ and $\rho$, lets distancing act after 22 March, and fits $\psi$ to the days that follow.
#
# With one unknown there is no need to search: try every $\psi$ from 0 to 1, and no pothole can trap
# us. Table 2 repeats the fit as each day's count comes in.

# %%
T_ON, PSI = 24, np.linspace(0, 1, 10_001)
SWITCH = f"{CLOCK}, and ψ acts after 22 March"


def fit_psi(counts, parameters):
    trial = {**parameters, "psi": PSI, "t_on": T_ON}
    by_day = loss(residuals(counts, trial, first=25, last=32)).reshape(len(PSI), 2, 8).sum(axis=1)
    costs = by_day.cumsum(axis=1)  # a row for each ψ, and a column for each end date
    return pd.Series(PSI[costs.argmin(axis=0)], index=range(23, 31))


def table_2(name, psi):
    printed = [ledger.printed(f"psi_{name}_{day}") for day in psi.index]
    table = pd.DataFrame({"ψ, printed": printed, "ψ, ours": psi})
    return table.rename_axis("counts up to March").T


psi = {"sird": fit_psi(sird_counts, table_1)}
assert round(psi["sird"][30], 2) == 0.63 and round(psi["sird"][30] * r0(sird, table_1), 1) == 1.8
table_2("sird", psi["sird"])

# %% [markdown]
# The digits differ, but the story is the same: $\psi$ settles near 0.63. In the model, distancing
# takes away over a third of all contacts, and brings the reproduction number down from 2.8 to 1.8.
# That is still above 1, so the epidemic slows but goes on growing.
#
# ### A short forecast
#
# Fig. 2 puts a band round the forecast by drawing parameters at random from Table 1's intervals.
# The paper does not say whether it draws them separately or together, so we try both, with
# $\psi$ held at its printed value.

# %%
rng = np.random.default_rng(7)


def draw_from_table_1(model, *names):
    ends = {k: [ledger.printed(f"end_{model}_{k}_{e}") for e in ("low", "high")] for k in names}
    return {name: rng.uniform(low, high, 2000) for name, (low, high) in ends.items()}


separate = draw_from_table_1("sird", "beta", "gamma", "rho")
wide, narrow = (
    sird_counts({**PRINTED["SIRD"], **draws, "t_on": T_ON}, 39)[0]
    for draws in (separate, valley(separate["gamma"]))
)
low, _, high = episim.interval(narrow)
assert ((low < cases[:40]) & (cases[:40] < high))[33:].all()

# %%
fig, (left, right) = plots.figure(2)
for ax, band in [(left, wide), (right, narrow)]:
    plots.curve(ax, date(range(20, 40)), band[:, 20:], "median and 95% band", "C")
    plots.dots(ax, date(range(20, 33)), cases[20:33], "recorded")
    plots.dots(ax, date(range(33, 40)), cases[33:40], "recorded later", markerfacecolor="k")
plots.label(left, "Drawn separately, anything goes", y="cases (log scale)", log=True)
plots.label(right, "Drawn along the valley, a real forecast", y="cases", ylim=(0, None))

# %% [markdown]
# Separate draws mostly land on the valley's walls, with growth rates that the counts had already
# ruled out, and their band is too wide to be wrong. Draws along the valley give a useful forecast,
# which the next week bore out, though its band leaves out the noise in the counts. **Intervals for single parameters lose what a fit knows about their
# combination.** Notebook 2 brings a method that keeps it.
#
# ## When can distancing end?
#
# The paper compares four scenarios.
#
# |Scenario|Distancing|
# |:-|:-|
# |I|None|
# |II|For ever|
# |III|For two months: 60 days, to 21 May|
# |IV|Until the earliest day that lets no later peak rise above II's|
#
# To find that day, try them all.

# %%
LAST_DAYS = np.arange(T_ON, 200)


def peak_by_last_day(model, parameters):
    return infected(model, {**parameters, "t_on": T_ON, "t_off": LAST_DAYS}).max(axis=1)


def scenarios(model, parameters):
    for_ever = infected(model, {**parameters, "t_on": T_ON}).max()
    low_enough = peak_by_last_day(model, parameters) <= for_ever + 1e-4  # allow for rounding
    last_day = {"I": T_ON, "II": np.inf, "III": T_ON + 60, "IV": LAST_DAYS[low_enough][0]}
    return {name: {**parameters, "t_on": T_ON, "t_off": day} for name, day in last_day.items()}


plans = {"sird": scenarios(sird, PRINTED["SIRD"])}
none, brief = (infected(sird, plans["sird"][name]) for name in ("I", "III"))
assert brief.argmax() - none.argmax() == 5 * 7

# %%
WORDS = {"I": "I, none", "II": "II, for ever", "III": "III, two months", "IV": "IV, best last day"}
fig, (left, right) = plots.figure(2)
for (name, plan), style in zip(plans["sird"].items(), plots.SCENARIOS, strict=False):
    plots.curve(left, date(range(221)), infected(sird, plan, days=220), WORDS[name], **style)
plots.curve(right, date(LAST_DAYS), peak_by_last_day(sird, PRINTED["SIRD"]), color="I")
for k, name in [(2, "III"), (3, "IV")]:
    plots.mark(right, x=date(plans["sird"][name]["t_off"]), **plots.SCENARIOS[k])
plots.label(
    left, "Two months only move the peak (Fig. 4)", "infectious (% of Brazil)", ylim=(0, 30)
)
title = "Only a late end lowers it"
plots.label(right, title, "highest peak (% of Brazil)", "last day of distancing", ylim=(0, 30))

# %% [markdown]
# This is the paper's main lesson, and it holds. An epidemic turns when it runs short of susceptible
# people. Two months of distancing end while nearly everyone is still susceptible, so the same
# epidemic follows, five weeks late. To lower the peak, distancing must still be in force when the
# epidemic is large.
#
# ### The peak of 38.5%
#
# The lesson holds, but the numbers are not those of Table 3.


# %%
def peak_of(model, plan, who=None):
    curve = infected(model, plan, who)
    return curve.max(), date(curve.argmax())


def column(plans):
    peaks = {name: peak_of(sird, plan) for name, plan in plans.items()}
    words = {name: f"{peak:.2f}% on {spell(day)}" for name, (peak, day) in peaks.items()}
    return {**words, "IV's last day": spell(date(plans["IV"]["t_off"]))}


printed = ["38.5% on 7 May", "21.4% on 17 June", "37.7% on 6 June", "21.4% on 17 June", "22 June"]
table_3 = pd.DataFrame({"with Table 1's parameters": column(plans["sird"])})
table_3.insert(0, "printed", printed)
table_3

# %% [markdown]
# Is the fault in our code? One line of algebra can say, with no solver. Write $s$ and $i$ for the
# shares $S/N$ and $I/N$, and neglect the small fall in $N$. Dividing $di/dt$ by $ds/dt$ gives
# $di/ds = -1 + 1/(R_0 s)$. Integrate from the start, where $s = 1$ and $i = 0$, to the peak, where
# $s = 1/R_0$:
#
# $$i_\mathrm{peak} = 1 - \frac{1 + \ln R_0}{R_0}.$$


# %%
def peak_formula(r0):
    return 100 * (1 - (1 + np.log(r0)) / r0)


needed = brentq(lambda r0: peak_formula(r0) - 38.5, 1, 10)  # another way to find a zero
print(f"R0 = {r0(sird, table_1):.2f} gives a peak of {peak_formula(r0(sird, table_1)):.1f}%.")
print(f"A peak of 38.5% needs R0 = {needed:.1f}.")

# %% [markdown]
# The formula sides with our solver. So Table 3 was computed with another $R_0$, and we know where
# other values of $R_0$ live: along the valley. Find the one point there whose peak is 38.5%. If the
# guess is right, the rest of the column must follow with no more tuning.

# %%
other = valley(brentq(lambda gamma: infected(sird, valley(gamma)).max() - 38.5, 1 / 14, 1 / 2))
plans["other"] = scenarios(sird, {**PRINTED["SIRD"], **other})
print(f"β = {other['beta']:.4f}, γ = {other['gamma']:.4f}, R0 = {r0(sird, other):.2f}")
table_3["further along the valley"] = column(plans["other"])
table_3

# %%
for ours, theirs in zip(table_3["further along the valley"], printed, strict=True):
    assert ours.split("%")[-1] == theirs.split("%")[-1]  # the dates
    assert "%" not in ours or abs(float(ours[:5]) - float(theirs[:4])) < 0.1  # the heights

# %% [markdown]
# One tuned number gives every date to the day, and every printed digit. (The paper often
# drops digits instead of rounding: Table 1 prints 0.150876 as 0.1508. The ledger allows for that.)
#
# So Table 3's SIRD column very probably comes from another fit than the one in Table 1. Both lie
# inside the paper's intervals, and both follow the counts. The slip is small, but it shows what the
# valley costs: two equally plausible fits disagree by a factor of nearly two on the peak under
# distancing, and by two weeks on when to reopen.
#
# ## SIRASD: the cases that nobody counts
#
# In March 2020 Brazil tested only the seriously ill. The paper's second model therefore splits the
# infectious in two. A share $p$ have **symptoms** and are counted ($I_S$); they behave as in SIRD.
# The rest are **asymptomatic**, or too mildly ill to be tested ($I_A$). They have their own rates
# $\beta_A$ and $\gamma_A$, and none of them dies. $F$ is the number of new infections per day.

# %%
places = {"I_A": (1, 0.8), "I_S": (1, -0.8), "R_A": (2, 0.8), "R_S": (2, -0.1), "D": (2, -1.5)}
episim.diagram(sirasd, places, colors={"I_A": "A"})

# %%
sirasd.equations()

# %% [markdown]
# $R_0$ is now an average over the two kinds of case:
# $(1-p)\,\beta_A/\gamma_A + p\,\beta(1-\rho)/\gamma$. (Table 1 calls these two terms $R_A$ and
# $R_S$, like the compartments, and writes $\beta_S$ and $\gamma_S$ for $\beta$ and $\gamma$.)
#
# |Symbol|Meaning|Printed value|Where|
# |:-|:-|:-|:-|
# |$p$|share of infections with symptoms|0.3210|Table 1|
# |$\beta_A$|close contacts per day, without symptoms|0.4417|Table 1|
# |$\gamma_A$|recoveries per person per day, without symptoms|0.1260|Table 1|
# |$\psi$|share of contacts that remain under distancing|0.6156|Table 2|
#
# The paper starts with one person of each kind, freezes SIRD's three parameters, and fits the three
# new ones to the same counts (Eq. 6).


# %%
def sirasd_counts(parameters, days, hidden=1):
    parameters = {**NO_DISTANCING, **table_1, **parameters}
    run = sirasd.solve(parameters, initial(sirasd, asymptomatic=hidden), days=days)
    return run["I_S"] + run["R_S"] + run["D"], run["D"]


BOUNDS_A = {"beta_A": (0.1, table_1["beta"]), "gamma_A": (1 / 14, 1 / 2), "p": (0, 1)}
stage_2 = robust_fit(lambda p: residuals(sirasd_counts, p), BOUNDS_A, starts=100, quiet=False)
pd.DataFrame(
    {**{name: p[name] for name in BOUNDS_A}, "cost": cost(sirasd_counts, p), "R0": r0(sirasd, p)}
    for p in (PRINTED["SIRASD"], {**table_1, **stage_2.best})
).set_axis(["Table 1's parameters", "our fit"]).round(3)

# %% [markdown]
# Another valley, as the warning says. We go on with the printed values. $\psi$ comes out a little
# lower than the paper's, and the short forecast (Fig. 3) now has a hidden part.

# %%
psi["sirasd"] = fit_psi(sirasd_counts, PRINTED["SIRASD"])
plans["sirasd"] = scenarios(sirasd, PRINTED["SIRASD"])
run = solve(sirasd, {**plans["sirasd"]["II"], **draw_from_table_1("sirasd", "gamma_A", "p")}, 39)
seen, unseen = run["I_S"] + run["R_S"] + run["D"], run["I_A"] + run["R_A"]
table_2("sirasd", psi["sirasd"])

# %%
fig, ax = plots.figure()
plots.curve(ax, date(range(20, 40)), (seen + unseen)[:, 20:], "all", "guide")
plots.curve(ax, date(range(20, 40)), unseen[:, 20:], "without symptoms", "A", linestyle="--")
plots.curve(ax, date(range(20, 40)), seen[:, 20:], "with symptoms", "I")
plots.dots(ax, date(range(20, 33)), cases[20:33], "recorded")
plots.label(ax, "In SIRASD, most infections go uncounted", y="infected so far, with 95% bands")

# %% [markdown]
# The four scenarios (Fig. 5) teach the same lesson as before. What is new is the right-hand panel:
# only those with symptoms may need a hospital bed.

# %%
fig, (left, right) = plots.figure(2)
for (name, plan), style in zip(plans["sirasd"].items(), plots.SCENARIOS, strict=False):
    for ax, who in [(left, ["I_A", "I_S"]), (right, ["I_S"])]:
        plots.curve(ax, date(range(181)), infected(sirasd, plan, who, 180), WORDS[name], **style)
plots.label(left, "Up to a third of Brazil is infectious…", "infectious (%)", ylim=(0, 35))
plots.label(right, "…but under a tenth is ill", "infectious with symptoms (%)", ylim=(0, 35))


# %%
def enter_table_3(key, model, plans, who=None, note=lambda name: "", tuned=()):
    for name, plan in plans.items():
        for what, value in zip(("peak", "date"), peak_of(model, plan, who), strict=True):
            options = {"reading": SWITCH, "note": note(name), "calibrated": (name, what) in tuned}
            ledger.check(f"table3_{key}_{name}_{what}", value, **options)


# These dates settled the day of the switch, and how long "two months" are.
tuned = [("II", "date"), ("III", "date"), ("IV", "date")]
enter_table_3("sirasd", sirasd, plans["sirasd"], tuned=tuned)
enter_table_3("symptomatic", sirasd, plans["sirasd"], ["I_S"], tuned=tuned)
ledger.check("release_sirasd", date(plans["sirasd"]["IV"]["t_off"]), reading=SWITCH)
ledger.show("table3_sirasd_*", "release_sirasd")

# %% [markdown]
# This time Table 3 comes out in full, from the printed parameters. The dates of II to IV helped to
# set our clock; the heights and the other dates are good evidence that we set it rightly.
#
# Now set the policy yourself. **Predict:** for the same last day, does stricter distancing (a
# smaller $\psi$) always give a lower peak? Try 0.62, and then 0.4.


# %%
def draw_policy(name, psi, first, last):
    model = {"SIRD": sird, "SIRASD": sirasd}[name]
    curve = infected(model, {**PRINTED[name], "psi": psi, "t_on": first - 1, "t_off": last})
    fig, ax = plots.figure()
    plots.curve(ax, date(range(401)), infected(model, PRINTED[name]), "no distancing", "guide")
    plots.curve(ax, date(range(401)), curve, "your policy", "I")
    if first <= last:
        plots.shade(ax, date(first - 1), date(last), f"{spell(date(first))} to {spell(date(last))}")
    title = f"Peak of {curve.max():.1f}% on {spell(date(curve.argmax()))}"
    plots.label(ax, title, y="infectious (% of Brazil)", ylim=(0, 35))
    return fig


episim.knobs(
    draw_policy,
    name=Knob("model", "SIRASD", options=["SIRD", "SIRASD"]),
    psi=Knob("ψ, share of contacts that remain", 0.62, 0.2, 1.0, step=0.01),
    first=Knob("first day of distancing (25 is 23 March)", 25, 1, 100),
    last=Knob("last day of distancing (110 is 16 June)", 110, 25, 250),
)

# %%
strict, mild = infected(sirasd, {**plans["sirasd"]["IV"], "psi": [0.4, 0.62]}).max(axis=1)
print(f"Until 16 June, ψ = 0.62 gives a peak of {mild:.0f}%, and ψ = 0.4 gives {strict:.0f}%.")

# %% [markdown]
# The stricter policy doubles the peak! It holds the epidemic down so well that nearly everyone is
# still susceptible when it ends. In this model nothing else changes meanwhile. In life, the time
# gained can buy tests, treatments and vaccines.
#
# ### How can counted cases reveal the uncounted?
#
# They cannot. The fit had to *assume* one asymptomatic person on day 0. Fig. 7 tries other numbers.
# We rebuild it with no distancing.

# %%
hidden_fits = {1: stage_2}
for hidden in (3, 10, 30):

    def counts(parameters, days, hidden=hidden):
        return sirasd_counts(parameters, days, hidden)

    hidden_fits[hidden] = robust_fit(lambda p: residuals(counts, p), BOUNDS_A, starts=15)
    print(f"With {hidden} on day 0:", *hidden_fits[hidden].notes or ["no warning."])

# %%
fig_7 = pd.DataFrame({k: {**fit.best, "cost": fit.cost} for k, fit in hidden_fits.items()}).T
start = initial(sirasd, asymptomatic=fig_7.index.to_numpy())
run = sirasd.solve({**NO_DISTANCING, **table_1, **fig_7[list(BOUNDS_A)]}, start, days=200)
fig_7["peak"] = 100 * run["I_S"].max(axis=1) / POPULATION
ledger.check("lesson_hidden", (fig_7[["p", "peak"]].diff().dropna() < 0).all(axis=None))
assert fig_7["peak"].max() > 5 * fig_7["peak"].min()
assert fig_7["cost"].max() < cost(sirasd_counts, PRINTED["SIRASD"])

# %%
fig, ax = plots.figure()
plots.curve(ax, fig_7["p"], fig_7["peak"], color="I", marker="|", markersize=10)
for hidden, row in fig_7.iterrows():
    words = f"{hidden} hidden on day 0"
    ax.annotate(words, (row["p"], row["peak"]), (9, -9), textcoords="offset points")
ax.set_xlim(0, 1.3 * fig_7["p"].max())
title = "The more hidden cases we assume, the lower the peak of the ill"
plots.label(
    ax,
    title,
    "peak with symptoms (% of Brazil)",
    "fitted p, the share with symptoms",
    ylim=(0, None),
)

# %% [markdown]
# All four fit the counts more cheaply than the printed values do, and their peaks of ill people
# differ more than fivefold. The authors draw the right conclusion: to plan hospital beds, test a
# random sample of the population.
#
# ## What happened next
#
# Here is scenario II, the most hopeful, beside the rest of 2020.

# %%
year = date(range(309))
forecasts = {
    "SIRD": sird_counts(plans["sird"]["II"], 308),
    "SIRASD": sirasd_counts(plans["sirasd"]["II"], 308),
}
titles = ["Cases left the forecast in April", "Deaths fell far short of it from May"]
fig, axes = plots.figure(2)
for k, (ax, recorded, title) in enumerate(zip(axes, (cases, deaths), titles, strict=True)):
    for (name, forecast), style in zip(forecasts.items(), plots.SCENARIOS, strict=False):
        plots.curve(ax, year, forecast[k], name, **style)
    plots.dots(ax, year[::7], recorded[:309:7], "recorded, weekly")
    plots.shade(ax, date(0), date(32), "the paper's counts")
    plots.label(ax, title, y="people so far (log scale)", log=True, ylim=(1, 4e8))

# %%
pd.DataFrame(
    [[*c[[39, 63]], *d[[32, 308]]] for c, d in [(cases, deaths), *forecasts.values()]],
    index=["recorded", *forecasts],
    columns=["cases, 6 April", "cases, 30 April", "deaths, 30 March", "deaths, 31 December"],
).map("{:,.0f}".format)

# %% [markdown]
# SIRD's forecast of cases was good for a week. After a month both were far too high. The models
# had too few deaths at first, and millions by December, when Brazil had recorded about 195,000.
#
# The models hold $\psi$ at its value of late March, mix all of Brazil in one room, and take
# confirmed cases at face value. Real people changed their habits, the virus reached different
# places at different times, and many infections were never tested. A scenario says what would
# happen *if* nothing else changed. Its lesson can be sound when its numbers are not.
#
# ## Where we depart from the paper
#
# |The paper|Here|Why|
# |:-|:-|:-|
# |The counts begin on 25 February|Day 0 is 27 February|Only then do its parameters give its counts and dates|
# |Eq. 5's loss has no "1 +" inside the outer logarithm|We add it|Without it a perfect fit costs −∞; SciPy's Cauchy loss, which the paper names, has it|
# |100 starts, with no word on how they become one estimate|The cheapest|Eq. 5 asks for the minimum. An average is tried below|
# |$\psi$ by `least_squares`|A fine grid|It cannot miss the minimum|
# |SIRASD's $\rho$ is SIRD's in the text, and 0.0347 in Table 1|SIRD's|It gives Table 3|
# |$\beta_A$ is at least 0.1 in Table 4, and 0 in the text; $p$ has no bounds|0.1; $p$ from 0 to 1|The best fit is far from these bounds|
# |Fig. 3's band draws from Table 1's intervals|Only $\gamma_A$ and $p$ are drawn|Separate draws of $\beta$ and $\gamma$ would swamp it|
# |The Ministry's counts, which it does not list|The Ministry's, from a later compilation|Sources differ on 9 March; see below|
#
# ## Exercises
#
# ### Exercise 1.1
#
# Before distancing, how many days did the cases take to double? Use `growth(table_1)`.

# %%
answer = None
episim.check("1.1", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
# exp(r t) = 2 when t = ln 2 / r.
answer = np.log(2) / growth(table_1)
assert episim.check("1.1", answer)

# %% [markdown]
# ### Exercise 1.2
#
# With Table 1's SIRD, what is the largest $\psi$ that would have stopped the growth at once?

# %%
answer = None
episim.check("1.2", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
# Growth stops when ψ × R0 = 1. So this answer, unlike the last, depends on our place in the valley.
answer = 1 / r0(sird, table_1)
assert episim.check("1.2", answer)

# %% [markdown]
# ### Exercise 1.3
#
# Suppose that a study of patients finds $\gamma = 1/5$ per day. Fix it there, and fit only $\beta$
# and $\rho$ to the counts up to 22 March, by plain least squares with `episim.fit`. What is $R_0$?
# Do the warnings go away?

# %%
answer = None
episim.check("1.3", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
bounds = {"beta": (0.1, 2), "rho": (0.01, 0.1)}
informed = episim.fit(lambda p: residuals(sird_counts, {**p, "gamma": 1 / 5}), bounds)
answer = r0(sird, {**informed.best, "gamma": 1 / 5})
assert episim.check("1.3", answer)
# They do: one fact from outside the counts cuts across the valley.
assert not informed.notes

# %% [markdown]
# ### Exercise 1.4
#
# The country can afford only 60 days of distancing. With `PRINTED["SIRD"]`, how low can it bring
# the peak, in per cent, by choosing when to begin? Guess with the sliders, and then try every
# `t_on` from 0 to 99 in one batch. What would make such a plan risky?

# %%
answer = None
episim.check("1.4", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
t_on = np.arange(100)
peaks = infected(sird, {**PRINTED["SIRD"], "t_on": t_on, "t_off": t_on + 60}).max(axis=1)
answer = peaks.min()
assert episim.check("1.4", answer)
# Well timed, the same 60 days more than halve the peak. But start three weeks late and most of the
# gain is lost, and we have seen how easily a model's clock slips.
assert answer < peaks[T_ON] / 2
assert peaks[peaks.argmin() + 21] > (answer + peaks[T_ON]) / 2

# %% [markdown]
# ## Checking the rest
#
# This part is for the reader with the paper open. A student can skip to the ledger.
#
# ### The counts, and Eq. 4

# %%
ledger.check("data_first", brazil.index[0], note="The Ministry's series dates it a day later.")
ledger.check("data_cases", cases[32])
ledger.check("data_deaths", deaths[32])
falls = (new_cases.diff().loc["2020-03-23":"2020-03-25"] < 0).all()
ledger.check("data_falls", falls, reading="from 23 March, that day included")
fatality = {day: deaths[day + 2] / cases[day + 2] for day in (27, 29)}  # 27 March is day 29
for day, value in fatality.items():
    ledger.check(f"data_fatality_{day}", value)
note = f"From 25 February it has {on_22_march['25 February']:.0f} cases, against {cases[24]}."
close = abs(on_22_march["27 February"] / cases[24] - 1) < 0.1
ledger.check("clock", close, reading=CLOCK, note=note, calibrated=True)
ledger.show("data_*", "clock", "break")


# %%
def equation_4(t, state, beta_S, gamma_S, rho, beta_A, gamma_A, p):
    S, I_A, I_S, R_A, R_S, D = state
    new = (beta_A * I_A + beta_S * I_S) * S / (S + I_A + I_S + R_A + R_S)
    changes = [-new, (1 - p) * new - gamma_A * I_A, p * new - gamma_S * I_S / (1 - rho)]
    return [*changes, gamma_A * I_A, gamma_S * I_S, rho / (1 - rho) * gamma_S * I_S]


table_1A = {name: value for name, value in PRINTED["SIRASD"].items() if name != "psi"}
assert largest_gap(equation_4, sirasd, table_1A) < 1e-6 * POPULATION

# %% [markdown]
# ### Table 1
#
# A fitted value is reproduced if it lies in the paper's own interval. Our best
# start is partly luck, so we also resample the starts to see how far it might move.


# %%
def enter_fit(name, fit, **derived):
    ends = fit.starts.query("converged").assign(**derived)
    again = (ends.sample(frac=1, replace=True, random_state=k) for k in range(100))
    errors = pd.concat(starts.nsmallest(1, "cost") for starts in again).std()
    for key in [*fit.best, *derived]:
        value, note = ends.loc[ends["cost"].idxmin(), key], "Weak evidence: the cost has a valley."
        ledger.check(f"fit_{name}_{key}", value, reading=CLOCK, note=note, error=errors[key])


enter_fit("sird", stage_1, r0=lambda ends: r0(sird, ends[list(BOUNDS)]))
enter_fit("sirasd", stage_2)
ledger.show("fit_*")

# %% [markdown]
# SIRASD's printed $R_0$ does not follow from its printed parameters, with either $\rho$, though the
# value that does follow lies inside its interval. It may be an average of each start's own $R_0$.

# %%
R0 = {"sird": r0(sird, table_1), "sirasd": r0(sirasd, table_1A)}
part_A = r0(sirasd, table_1A | {"beta": 0})
ledger.check("formula_sird_r0", R0["sird"], reading="the six digits of Table 5")
ledger.check("formula_sirasd_RA", part_A)
ledger.check("formula_sirasd_RS", R0["sirasd"] - part_A)
note = f"With ρ = 0.0347 it is {r0(sirasd, table_1A | {'rho': 0.0347}):.4f}."
ledger.check("formula_sirasd_r0", R0["sirasd"], note=note)
ledger.check("formula_sirasd_rho", table_1["rho"])
ledger.show("formula_*")

# %%
UNSTATED = "The paper does not say how its intervals were made."
for name in ["beta", "gamma", "rho", "r0"]:
    for end in ("low", "high"):
        ledger.cannot(f"end_sird_{name}_{end}", UNSTATED)
for name in ["beta_A", "gamma_A", "p", "RA", "RS", "r0", "rho"]:
    for end in ("low", "high"):
        ledger.cannot(f"end_sirasd_{name}_{end}", UNSTATED)
for place in ("table", "methods"):
    ledger.cannot(f"end_level_{place}", f"{UNSTATED} It gives both 90% and 95%.")
ledger.cannot("others_values", "We did not consult these sources.")
ledger.check("others_r0", all(2.47 <= value <= 4.0 for value in R0.values()))
ledger.check("others_rho", fatality[27] < table_1["rho"] < fatality[29])
ledger.check("others_p", stage_2.best["p"] < 0.692)

# %% [markdown]
# ### Table 2
#
# None of our values of $\psi$ has the printed digits, and we have not found why. They are delicate.
# The first rests on a single day's count, and the next cell shows how far it moves with the error
# that `solve_ivp` makes, at its default tolerance, in stepping over the switch.
#
# The column $R$ is $\psi R_0$. SIRD's comes out. SIRASD's misses in the fourth decimal, by less
# than a digit dropped from $\gamma_A$ can explain. So it sides with the $R_0$ that we computed
# above, and not with Table 1's.


# %%
def switched(t, state):
    c = PRINTED["SIRD"]["psi"] if t >= T_ON else 1
    return equation_3(t, state, c * table_1["beta"], table_1["gamma"], table_1["rho"])


rough = solve_ivp(switched, (0, 25), [POPULATION - 1, 1, 0, 0]).y[1:, -1].sum()
error = rough / sird_counts(plans["sird"]["II"], 25)[0][-1]
moved = fit_psi(lambda p, days: [error * x for x in sird_counts(p, days)], table_1)[23]
print(f"Cases are off by {error - 1:.1%}, and ψ moves from {psi['sird'][23]:.4f} to {moved:.4f}.")

# %%
for name, ours in psi.items():
    for day, value in ours.items():
        ledger.check(f"psi_{name}_{day}", value, reading=SWITCH)
        theirs = ledger.printed(f"psi_{name}_{day}")
        implied = ledger.printed(f"r_{name}_{day}") / theirs
        note = f"The row implies R0 = {implied:.4f}; the parameters give {R0[name]:.4f}."
        ledger.check(f"r_{name}_{day}", theirs * R0[name], note=note)
    ledger.check(f"psi_{name}_falls", ours[30] < ours[23], reading=SWITCH)
    ledger.check(f"psi_{name}_percent", 100 * ours[30], reading=SWITCH)
assert r0(sirasd, {**table_1A, "gamma_A": 0.1261}) < implied < R0["sirasd"]
miss = abs(sird_counts(plans["sird"]["II"], 32)[0] / cases[:33] - 1)[25:].max()
ledger.check(
    "band", miss < 0.1, reading=SWITCH, note=f"The limit is ours; the worst miss is {miss:.0%}."
)
ledger.show("psi_*", "r_*", "band")


# %% [markdown]
# ### Table 3's SIRD column, and the paper's conclusions


# %%
def elsewhere(name):
    words = table_3["further along the valley"][name]
    return f"β = {other['beta']:.4f} and γ = {other['gamma']:.4f}, tuned to 38.5%, give {words}."


enter_table_3("sird", sird, plans["sird"], note=elsewhere)
release = date(plans["sird"]["IV"]["t_off"])
ledger.check("release_sird", release, reading=SWITCH, note=elsewhere("IV's last day"))
ledger.show("table3_sird_*", "release_sird")


# %%
def lessons(model, plans):
    (none, day), (ever, _), (brief, later), _ = (peak_of(model, plan) for plan in plans.values())
    sooner = peak_by_last_day(model, plans["I"])[plans["IV"]["t_off"] - 7 >= LAST_DAYS]
    shift = later > day and brief > 0.9 * none
    return {"flatten": ever < none, "shift": shift, "rebound": sooner.min() > ever + 1}


both = pd.DataFrame([lessons(sird, plans["sird"]), lessons(sirasd, plans["sirasd"])])
for name, holds in both.all().items():
    ledger.check(f"lesson_{name}", holds)
simple, everyone, ill = (
    np.array([peak_of(model, plan, who)[0] for plan in plans[name].values()])
    for name, model, who in [
        ("sird", sird, None),
        ("sirasd", sirasd, None),
        ("sirasd", sirasd, ["I_S"]),
    ]
)
note = "True of Table 1's parameters, though Table 3 prints the opposite."
ledger.check("lesson_more", (everyone > simple).all(), note=note)
ledger.check("lesson_fewer", (ill < simple).all())
ledger.show("lesson_*")

# %% [markdown]
# ### Fig. 6: the share without symptoms

# %%
run = solve(sirasd, plans["sirasd"]["II"], 32)
now = 100 * run["I_A"] / (run["I_A"] + run["I_S"])
ever = 100 * (run["I_A"] + run["R_A"]) / (POPULATION - run["S"])
limit = 100 * (1 - table_1A["p"])

fig, axes = plots.figure(2, sharey=True)
for ax, share, title in [
    (axes[0], now, "Of those infectious now"),
    (axes[1], ever, "Of all so far"),
]:
    plots.curve(ax, date(range(33)), share, "without symptoms", "A")
    plots.curve(ax, date(range(33)), 100 - share, "with symptoms", "I", linestyle="--")
    plots.mark(ax, "1 − p", y=limit)
    plots.label(ax, f"{title}, {share[-1]:.0f}% show no symptoms", y="share (%)", ylim=(0, 100))

# %% [markdown]
# The share on the left settles above $1 - p$, because those without symptoms stay infectious
# longer. The text also gives this share as 29% to 37%. That is Table 1's interval for $p$, the share
# *with* symptoms, so the two groups seem to have been swapped.

# %%
ledger.check("share_now", now[-1])
ledger.check("share_ever", ever[-1])
ledger.check("share_limit", abs(ever[-1] - limit) < 0.1)
for end, opposite in [("low", "high"), ("high", "low")]:
    share = 100 * (1 - ledger.printed(f"end_sirasd_p_{opposite}"))
    ledger.check(f"share_{end}", share, note="The printed range is that of p, not of 1 − p.")
ledger.show("share_*")

# %% [markdown]
# ### Table 5: six seeds
#
# The paper's estimate of $\gamma$ changes with the seed of its random starts, and lies well inside
# the bounds. Ours is on the bound. Two things could explain that. The paper may average its starts;
# and the Ministry's own later file has 25 cases on 9 March, where ours has 30. Try both, with 10
# starts a seed to save time.

# %%
amended = np.where(date(range(len(cases))) == "2020-03-09", 25, cases)


def amended_misses(p):
    return residuals(sird_counts, p, cases=amended)


by_seed = {}
for seed, theirs in SEEDS.items():
    robust = robust_fit(amended_misses, BOUNDS, starts=10, seed=seed)
    plain = episim.fit(amended_misses, BOUNDS, starts=3, seed=seed, quiet=True)
    mean = robust.starts.query("converged").mean()
    by_seed[seed] = {
        **{("Table 5", k): theirs[k] for k in BOUNDS},
        **{("mean of our starts", k): mean[k] for k in BOUNDS},
        ("cheapest start", "gamma"): robust.best["gamma"],
        ("plain squares", "gamma"): plain.starts["gamma"].mean(),
    }
by_seed = pd.DataFrame(by_seed).T.rename_axis("seed")
by_seed.round(4)

# %% [markdown]
# With that one count changed, many starts stop part of the way along the valley, and their mean
# wanders with the seed as Table 5 does, though around a lower $\gamma$. This makes an average
# plausible, and does not prove it. The cheapest start stays on the bound.

# %%
spread = np.ptp(by_seed.xs("gamma", axis=1, level=1).to_numpy(), axis=0)
_, of_means, of_cheapest, of_plain = spread
assert of_cheapest < 0.01 and by_seed["mean of our starts", "gamma"].mean() < table_1["gamma"]
reading = "the mean of 10 starts, with 25 cases on 9 March"
ledger.check("seeds_matter", of_means > 0.01, reading=reading)
note = f"Between seeds our γ spans {of_means:.3f}, and {of_plain:.3f} with plain squares."
ledger.cannot("seeds_steadier", f"The paper does not say what it compared with. {note}")
distance = abs(by_seed["Table 5", "gamma"] - by_seed["Table 5", "gamma"].median())
ledger.check("seeds_median", np.isclose(distance[7], distance.min()), note="Tied with seed 407850.")
assert np.isclose(distance[7], distance[407850])

same = [lessons(sird, scenarios(sird, PRINTED["SIRD"] | p)) for p in SEEDS.values()]
reading = 'the text has "does change", where its sense needs "does not"'
ledger.check("seeds_lessons", pd.DataFrame(same).all(axis=None), reading=reading)
for seed in SEEDS:
    for name in BOUNDS:
        ledger.cannot(f"table5_{seed}_{name}", "It needs the authors' own starts and counts.")
ledger.show("seeds_*")

# %% [markdown]
# ### Where everything is
#
# The figures are rebuilt from their captions.
#
# |In the paper|Here|
# |:-|:-|
# |Eqs. 1 and 2 (SIR)|Notebook 0; the paper gives them only for reference|
# |Eq. 3|SIRD: SIR with deaths|
# |Eq. 5; Tables 1 and 4|Least squares, from the ground up; Table 1|
# |Figs. 1 and 2; Table 2|How much did distancing do?; Table 2|
# |Fig. 4; Table 3|When can distancing end?|
# |Eqs. 4 and 6; Figs. 3, 5 and 7|SIRASD: the cases that nobody counts|
# |Fig. 6; Table 5|Just above|
# |The discussion of shielding only those at risk|Left out: the paper does not model it|
#
# ## The ledger
#
# The paper's conclusions all follow from its models, and so do its SIRASD scenarios once the clock
# is set. What differs is mostly the digits of a delicate fit, and one column of Table 3 that seems
# to come from another fit.

# %%
ledger.close()

# %% [markdown]
# Next, [notebook 2](02_cotta_siru.ipynb) stops looking for the one best point in a valley, and maps
# all of it.
#
# ## References
#
# - S. B. Bastos and D. O. Cajueiro, *Modeling and forecasting the early evolution of the Covid-19
#   pandemic in Brazil*, arXiv:2003.14288. We check the manuscript of 16 June 2020. It was later
#   published in *Scientific Reports* 10, 19457 (2020), whose numbers we have not checked.
# - The counts are the Brazilian Ministry of Health's, compiled at
#   `github.com/henriquemor/covid19-Brazil-timeseries`.

# %%
episim.versions()
