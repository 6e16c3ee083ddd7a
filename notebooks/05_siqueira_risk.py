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
# # 5. Will intensive care overflow? Risk from 10,000 futures
#
# In July 2020 Brazil was reopening. Siqueira, Oliveira, Duarte and Moura asked of seven policies:
# **how likely is it that COVID-19 fills every intensive-care bed in the next 90 days, and how
# soon?** They simulated each policy 10,000 times, and summed up each in one word that a minister
# could act on.
#
# You will learn to
#
# - turn the runs of a random model into a probability, with its error;
# - check a model by hand before you trust a simulation of it;
# - tell which conclusions come from the data, and which were put in.
#
# We follow the paper's six steps of *quantitative microbial risk assessment* (its §2.3), a method
# that suits any infection. On the way comes a surprise: the equations as printed cannot give the
# printed results. The authors used a commercial program, RAMAS Metapop, which may well do things
# that their text omits. They deposited its input files, but we have neither those nor the program.
# So this notebook tests the *text*, and we may be the ones who misread it.
#
# The page runs in under half a minute.

# %%
import numpy as np
import pandas as pd
from scipy import optimize, stats

import episim
from episim import Knob, plots, risk
from episim.metapop import Metapopulation, dispersal_by_distance
from episim.models import bastos
from episim.models import siqueira as paper

SEED = 2020
ledger = episim.Ledger("siqueira")

# %% [markdown]
# ## Step 1. Characterise the problem
#
# *Say what harm you fear, in a form that a model can count.* A risk has three parts: a harm, a
# probability and a time.
#
# The harm here is an **explosion**: enough infections to fill Brazil's 34,318 intensive-care (ICU)
# beds, if 2% of the infected need one. The forecast starts on 12 July 2020, our day 0.

# %%
regions = paper.GROWTH.index
counts = episim.dataset("brazil_regions").pivot(columns="region")
cases, deaths = counts["confirmed"][regions], counts["deaths"][regions]

threshold = paper.ICU_BEDS / paper.ICU_SHARE
cases_at_start = cases.loc[paper.START].sum()
assert cases_at_start > threshold
print(f"Threshold: {threshold:,.0f} infections. Confirmed by day 0: {cases_at_start:,}.")

# %% [markdown]
# The total is past the threshold before we begin. So we follow Table 2 rather than §2.1, and count
# only **new** infections, those after day 0.
#
# Probability and time then give the **risk category**. Take the first row that applies.
#
# |Category|Probability of explosion|Within|
# |:-|:-|:-|
# |critical|above 50%|21 days|
# |high|above 20%|28 days|
# |considerable|above 10%|90 days|
# |negligible|anything less||
#
# ## Step 2. Describe the scenarios
#
# *Choose a benchmark, and change one thing at a time.* Most policies here change only the
# **exposure** $K$, the share of susceptible people whom the virus can reach.
#
# |Scenario|Policy (Table 3)|What changes in the model|
# |:-|:-|:-|
# |SCN-0|Stay at home|$K$ is low|
# |SCN-1|Business as usual, the benchmark|Nothing: $K = 100\%$|
# |SCN-2|No flights|Nobody moves between regions|
# |SCN-3|Gradual reopening|$K$ climbs back in five steps|
# |SCN-4|Masks|$K$ is fairly low|
# |SCN-5|The elderly stay at home|They have no contacts|
# |SCN-6|Reopening with masks|SCN-3 and SCN-4 together|
#
# ## Step 3. Set up the model and its starting state
#
# *Write down what happens in one step of time, and where you start.* Brazil is a
# **metapopulation**: five regions, linked by travel. In each, the young and the elderly are
# susceptible, infected or recovered. The infected multiply by a factor $\beta$ each day, a share
# $\alpha$ (alpha) of them die, and the rest recover in 14 days. This is the story of Fig. 1.

# %%
story = [("S", "I", "(beta - 1) * I"), ("I", "R", "(1 - alpha) * I / 14"), ("I", "D", "alpha * I")]
episim.diagram(episim.Model(flows=story, infected=["I"]))

# %% [markdown]
# There are no differential equations this time: the model jumps a day at a time. Its letters are
# familiar, but their meanings are not.
#
# |Symbol|In this paper|In earlier notebooks|
# |:-|:-|:-|
# |$\beta$|A daily **growth factor**: 1.05 means 5% more cases than yesterday|A transmission rate|
# |$I$|Everyone infected *so far*, as we read it|Those infectious now|
# |$N$|A count of people at any stage, or a vector of such counts|The whole population|
# |$R$|The reproduction number, which it sets aside. Our $R$ is the recovered|Both|
# |$\alpha$|The share of the infected who die|$\rho$, in notebook 1|
#
# **Growth slows as the virus runs out of people.** The paper borrows its Equation 1 from ecology,
# where it is called *contest density dependence*. In each region,
#
# $$\beta(t) = \frac{\beta_{\max}\,Q}{(\beta_{\max} - 1)\,I(t) + Q}, \qquad Q = K S .$$
#
# Try its two ends. With few infected, $\beta = \beta_{\max}$. When $I = Q$, $\beta = 1$ and growth
# stops. So $Q$ (our letter, and nothing to do with quarantine) is a **ceiling**, and a policy works
# by lowering it. If $I(t+1) = \beta(t)\,I(t)$, the path to the ceiling is the *logistic curve*
#
# $$I(t) = \frac{Q}{1 + \left(Q/I(0) - 1\right)\beta_{\max}^{-t}} .$$
#
# **Each day brings its own luck.** The factor that is used is drawn at random, with mean $\beta(t)$
# and standard deviation $\sigma$ (sigma, not a rate here). It is *lognormal*: its logarithm is normal, so it is
# never negative.
#
# **The young meet more people.** Table 2 gives the contacts $c$ between age groups as 1 among the
# young, 0.25 among the elderly and 0.5 across. Tomorrow's infected are today's, times a matrix
# whose entries are $c\,(\beta - 1) + 1$, less the deaths:
#
# $$\begin{pmatrix} I_\text{young} \\ I_\text{elderly} \end{pmatrix}_{t+1} =
# \begin{pmatrix} (\beta-1) + 1 & 0.5\,(\beta-1) + 1 \\ 0.5\,(\beta-1) + 1 & 0.25\,(\beta-1) + 1
# \end{pmatrix} \begin{pmatrix} I_\text{young} \\ I_\text{elderly} \end{pmatrix}_t -
# \begin{pmatrix} \alpha_\text{young} I_\text{young} \\ \alpha_\text{elderly} I_\text{elderly}
# \end{pmatrix}_t$$
#
# The full matrix has rows for $S$ and $R$ too. $R$ affects nothing, and Equation 1 writes $S$
# without a day, so we hold it fixed.
#
# |Parameter|Meaning|Value|Where|
# |:-|:-|:-|:-|
# |$\beta_{\max}$|Fastest growth factor, per day|1.11 to 1.18, by region|Table 4; our Step 4|
# |$\sigma$|Spread of the factor from day to day|0.02 to 0.04, by region|Table 4; our Step 4|
# |$\alpha$|Share of the infected who die|Not printed|§3.4; our Step 4|
# |$K$|Share of the susceptible exposed|12.5% to 100%, by scenario|§3.5; our Step 5|
#
# The starting state is not printed. We take the cases confirmed by day 0, call everyone else
# susceptible, and *assume* that 15% of each are elderly.

# %%
population = episim.dataset("brazil_population").set_index("region")["population"][regions]


def people_on(date, elderly=0.15):
    """The susceptible and the infected: a row for each region, a column for each age."""
    infected, ages = cases.loc[date], [1 - elderly, elderly]
    return {
        "susceptible": np.outer(population - infected, ages),
        "infected": np.outer(infected, ages),
    }


# %% [markdown]
# ## Step 4. Assess the frequency
#
# *Estimate from data how often each event happens.* Divide each day's cumulative cases by the day
# before's, and you have a sample of growth factors. The paper drops any that lie more than three
# standard deviations from the mean, and repeats until none does. The mean, maximum and standard
# deviation of the rest are its Table 4.


# %%
def without_outliers(sample):
    while (far := abs(sample - sample.mean()) > 3 * sample.std(ddof=1)).any():
        sample = sample[~far]
    return sample


factors = (cases / cases.shift()).loc["2020-03-29":]  # the first is 29 March over 28 March


def table4(last_day):
    kept = [without_outliers(factors.loc[:last_day, region].to_numpy()) for region in regions]
    rows = [(sample.mean(), sample.max(), sample.std(ddof=1)) for sample in kept]
    return pd.DataFrame(rows, index=regions, columns=["mean", "max", "sd"])


estimates = {
    "printed": paper.GROWTH,
    "to 2 June": table4("2020-06-02"),
    "to 12 July": table4(paper.START),
}
assert (estimates["to 2 June"]["mean"] > paper.GROWTH["mean"]).all()
pd.concat(estimates, axis=1).round(4)

# %% [markdown]
# The paper says that its data end on 2 June (§3.1), but that gives means that are all too high.
# Data up to the start of the forecast come close. Is that a fluke? Try every last day.

# %%
last_days = pd.date_range("2020-05-20", "2020-08-20", freq="3D")
gaps = pd.Series({day: (table4(day) - paper.GROWTH)["mean"].abs().mean() for day in last_days})
assert abs((gaps.idxmin() - paper.START).days) <= 7
north = factors.loc[: paper.START, "North"]
kept = without_outliers(north)
dropped = north.drop(kept.index)

fig, (left, right) = plots.figure(2)
plots.curve(left, gaps.index, gaps)
plots.mark(left, "2 June", x=pd.Timestamp("2020-06-02"), linestyle="--")
plots.mark(left, "12 July", x=paper.START)
plots.dots(right, kept.index, kept, "recorded")
plots.dots(right, dropped.index, dropped, "dropped as an outlier", "I", marker="x", markersize=6)
plots.mark(right, "printed maximum", y=paper.GROWTH.loc["North", "max"], color="I", linestyle="-")
plots.label(
    left,
    "Table 4 fits data that end in mid-July",
    "gap from the printed means",
    "last day of the data",
    ylim=(0, None),
)
plots.label(right, "Growth had slowed long before July", "daily growth factor, North")

# %% [markdown]
# The left panel points to mid-July, so the date in the text may be left over from an earlier draft.
# From here on we use the printed Table 4. Remember the right panel, though: $\beta_{\max}$ is a
# speed from the epidemic's first months, and the model will restart far faster than July's pace.
#
# The **fatality ratio** is deaths over cases, averaged by the same rule. The paper does not print
# it. It multiplies the ratio by 0.296 for $\alpha_\text{young}$ and by 0.714 for
# $\alpha_\text{elderly}$, these being each group's share of the deaths.

# %%
ratios = (deaths / cases).loc["2020-03-28" : paper.START]
fatality = ratios.apply(lambda region: without_outliers(region).mean())
alpha = pd.DataFrame({age: share * fatality for age, share in paper.DEATH_SHARES.items()})
(100 * alpha.assign(everyone=fatality)).round(1).T.rename_axis(columns="deaths per 100 cases")

# %% [markdown]
# ## Pause: check it by hand
#
# Before running anything 10,000 times, run it once on paper. Put $\beta = 1$, which should mean no
# growth. Every entry of the matrix is then 1, so 100 young and 100 elderly cases become 200 and
# 200. **With no transmission at all, cases double every day.**
#
# When a matrix is applied again and again, the total settles to growing by one fixed factor, the
# matrix's largest *eigenvalue*. Here that factor ought to be $\beta$.

# %%
contacts = np.array(paper.CONTACTS)
for beta in (1.0, 1.05, 1.15):
    eigenvalue = np.linalg.eigvalsh(contacts * (beta - 1) + 1).max()
    print(f"β = {beta:.2f}: the printed matrix multiplies cases by {eigenvalue:.2f} a day")

# %% [markdown]
# So Table 2 cannot be what the authors ran. Let us type the model in, without the noise, and repair
# it one change at a time, keeping each as we go.
#
# 1. **Add the 1 on the diagonal only.** It carries yesterday's cases forward, and a young case does
#    not carry forward as an elderly one as well.
# 2. **Divide the contacts by their largest eigenvalue**, 1.25, so that the total grows by $\beta$,
#    which is what Step 4 measured.
# 3. **Leave the dead in $I$.** $\beta$ was measured on cumulative cases, which lose nobody. And
#    $\alpha$ is deaths per case, not per day: the toll is $\alpha I$, counted once.


# %%
def by_hand(diagonal=False, rescale=False, keep_dead=False, phi=1.0):
    """Brazil's infected on each day of business as usual. The defaults are the printed model."""
    start, beta_max = people_on(paper.START), paper.GROWTH["max"].to_numpy()
    infected, ceiling = start["infected"], phi * start["susceptible"].sum(axis=1)
    carried = np.eye(2) if diagonal else np.ones((2, 2))
    c = contacts / np.linalg.eigvalsh(contacts).max() if rescale else contacts
    totals = [infected.sum()]
    for _ in range(paper.DAYS):
        beta = beta_max * ceiling / ((beta_max - 1) * infected.sum(axis=1) + ceiling)
        dead = 0 if keep_dead else alpha.to_numpy() * infected
        infected = infected @ carried + (beta[:, None] - 1) * (infected @ c) - dead
        totals.append(infected.sum())
    return np.array(totals)


# %%
repairs = {
    "as printed": by_hand(),
    "1. diagonal": by_hand(diagonal=True),
    "2. rescaled": by_hand(diagonal=True, rescale=True),
    "3. dead kept": by_hand(diagonal=True, rescale=True, keep_dead=True),
}
for name, path in repairs.items():
    print(f"{name:13} {path[-1] / 1e6:7,.0f} million infected on day 90")

# %% [markdown]
# Table 5 prints 17.5 million, and we still infect nearly all of Brazil. We must: with $K = 100\%$
# the ceiling *is* everyone who is susceptible.
#
# Table 5 holds a clue. Masks set $K = 24\%$ and end at 4.2 million, which is exactly 24% of 17.5.
# (Staying at home fits less well: 12.5% would give 2.2 million, and 2.4 is printed.) So the paper's
# runs end at a ceiling roughly in proportion to $K$, but one far below $KS$. Hence:
#
# 4. **Lower the ceiling to $Q = \varphi K S$.** The constant $\varphi$ (phi) is ours. It is nowhere
#    in the paper, and we must fit it.
#
# `Metapopulation` is the repaired model, noise included; it calls $\varphi$ `capacity`. One random
# run is a **replicate**. We look for the $\varphi$ at which 10,000 replicates average 17.5 million.

# %%
unfitted = Metapopulation(
    regions=regions,
    ages=paper.AGES,
    **people_on(paper.START),
    growth_max=paper.GROWTH["max"],
    growth_sd=paper.GROWTH["sd"],
    contacts=contacts,
    fatality=alpha,
    recovery=1 / paper.RECOVERY_DAYS,
)


def simulate(model, exposure=1.0, days=paper.DAYS, replicates=paper.REPLICATES):
    return model.simulate(exposure, days=days, replicates=replicates, seed=SEED)


# %%
def excess(phi):
    return simulate(unfitted.replace(capacity=phi))["infected"].sel(day=90).mean().item() - 17.5e6


phi = optimize.brentq(excess, 0.01, 0.2, xtol=1e-5)  # finds where the excess is zero
brazil = unfitted.replace(capacity=phi)
print(f"φ = {phi:.4f}")

# %% [markdown]
# With its noise switched off, the package must agree with the loop that we typed.

# %%
repairs["4. lower ceiling"] = by_hand(diagonal=True, rescale=True, keep_dead=True, phi=phi)
quiet = simulate(brazil.replace(growth_sd=0), replicates=1)
assert np.allclose(quiet["infected"], repairs["4. lower ceiling"])

# %%
when = plots.dates(paper.START, range(paper.DAYS + 1))
everyone = np.argmax(repairs["as printed"] > population.sum())

fig, ax = plots.figure(height=3.9)
for (name, path), style in zip(repairs.items(), plots.SCENARIOS, strict=False):
    plots.curve(ax, when, path, name, **style)
plots.mark(ax, "Brazil's population", y=population.sum(), linestyle="-", color="guide")
plots.dots(ax, when[-1:], [17.5e6], "Table 5", "D", marker="D", markersize=7, zorder=3)
title = f"As printed, the model infects more people than Brazil has by day {everyone}"
plots.label(ax, title, "infected (log scale)", log=True)

# %% [markdown]
# > **This is not a blind test.** We chose these repairs with Table 5 in sight, and fitted $\varphi$
# > to one of its numbers. That number is now no evidence at all, and the other final sizes, which
# > follow from the ceiling, are weak evidence. The *times* are the better test.
#
# ## Step 5. Assess the exposure
#
# *Put a number on each policy.* For staying at home, the authors tried values of $K$ until the
# cases recorded from 7 to 21 June stayed within the middle 99.3% of their replicates (Fig. 2). They
# found 12.5%. We can do the same.

# %%
june = brazil.replace(**people_on("2020-06-07"))
recorded = pd.DataFrame({"infected": cases.sum(axis=1), "deaths": deaths.sum(axis=1)})
fortnight = recorded.loc["2020-06-07":"2020-06-21"]
home, masks = paper.EXPOSURE["stay at home"], paper.EXPOSURE["masks"]


def band(run, what):
    return np.quantile(run[what], [0.0035, 0.9965], axis=0)


def days_inside(run, what):
    return fortnight[what].between(*band(run, what)).iloc[1:].sum()  # day 0 is given


def misfit(exposure):
    mean = simulate(june, exposure, days=14)["infected"].mean("replicate").to_numpy()
    return ((mean - fortnight["infected"]) ** 2).sum()


# %%
best_home = optimize.minimize_scalar(misfit, bounds=(0.02, 0.3), options={"xatol": 1e-4}).x
slower = june.replace(growth_max=paper.GROWTH["mean"])
trials = {
    "K = 12.5%": simulate(june, home, days=14),
    f"K = {best_home:.1%}, our best fit": simulate(june, best_home, days=14),
    "K = 12.5%, mean β for βmax": simulate(slower, home, days=14),
}
inside = pd.DataFrame({w: {k: days_inside(run, w) for k, run in trials.items()} for w in recorded})
assert inside["infected"].tolist() == [0, 14, 14] and not inside["deaths"].any()
inside.rename_axis(columns="days inside the band, of 14")

# %%
fig, axes = plots.figure(2)
for ax, what in zip(axes, ["infected", "deaths"], strict=True):
    for (name, run), style in zip(trials.items(), plots.SCENARIOS, strict=False):
        plots.curve(ax, fortnight.index, run[what].mean("replicate"), name, **style)
        ax.fill_between(fortnight.index, *band(run, what), color=style["color"], alpha=0.15, lw=0)
    plots.dots(ax, fortnight.index, fortnight[what], "recorded", zorder=3)
    title = "K = 12.5% overshoots the cases" if what == "infected" else "All miss the deaths"
    plots.label(ax, title, f"{what}, mean and 99.3% band", ylim=(0, None))

# %% [markdown]
# Our reading needs a lower exposure than the paper's. But 12.5% does fit if we give Equation 1 the
# *mean* growth factor in place of the maximum, so perhaps Fig. 2 was made that way. (Table 5 was
# not: see "Checking the rest".) Either way, a fortnight of data cannot tell a slow epidemic from a
# low ceiling.
#
# The deaths are too low from the first day, and we can see why. Multiplying the fatality ratio by
# 0.296 and 0.714 makes *both* age groups safer than the average, which is impossible. A share of
# the deaths is not a risk of dying. The paper reports that its deaths did fit, so its program may
# have counted them in some other way.
#
# To test Table 5 we keep the paper's 12.5%. Its 24% for masks comes from a laboratory study of
# exhaled virus. Reopening climbs from 12.5% in five steps of 15 days. No schedule is given for
# reopening with masks, so we let the same five steps end at 24%: of those that we tried, this came
# nearest to the time in Table 5.


# %%
def schedules(home=home, masks=masks, pace=15):
    """Each scenario's exposure on each day."""
    always = np.ones(paper.DAYS)
    reopened = np.minimum(np.arange(paper.DAYS) // pace / 5, 1)  # from 0 to 1 in five steps
    return [
        home * always,
        always,
        always,
        home + (1 - home) * reopened,
        masks * always,
        always,
        home + (masks - home) * reopened,
    ]


# %%
policies = [
    "stay at home",
    "business as usual",
    "no flights",
    "gradual reopening",
    "masks",
    "elderly at home",
    "reopening with masks",
]
names = [f"SCN-{k} {policy}" for k, policy in enumerate(policies)]
styles = [plots.SCENARIOS[k] for k in (3, 0, 5, 2, 1, 4, 6)]

fig, ax = plots.figure()
for k in (1, 3, 4, 6, 0):
    plots.curve(ax, when[:-1], 100 * schedules()[k], names[k], drawstyle="steps-post", **styles[k])
title = "Four policies lower the exposure; SCN-2 and SCN-5 leave it as usual (Fig. 3)"
plots.label(ax, title, "exposure K (%)", ylim=(0, 105))

# %% [markdown]
# ## Step 6. Quantify and categorise the risk
#
# *Run each scenario many times, and count.* Nobody travels in these runs, so SCN-2 is SCN-1 again;
# we shall see below why that is faithful to the paper. SCN-5 is our guess: we keep only the contacts
# among the young. Rescaling then raises those, so the infections end as in SCN-1 by construction.

# %%
models = [brazil] * 7
models[5] = brazil.replace(contacts=[[1, 0], [0, 0]])  # only the young meet
runs = [simulate(model, exposure) for model, exposure in zip(models, schedules(), strict=True)]


def explosion(run, beds=paper.ICU_BEDS):
    new_infections = run["infected"] - run["infected"].sel(day=0)
    return risk.explosion_curve(new_infections, beds / paper.ICU_SHARE)


curves = [explosion(run) for run in runs]

# %% [markdown]
# Take masks. Each replicate first crosses the threshold on a day of its own. The share that have
# crossed by a given day estimates the probability of explosion by that day: this is the **explosion
# curve**. Where it passes 50% is the **median time** to explosion. Estimating by counting random
# runs is the *Monte Carlo* method.

# %%
few = runs[4].isel(replicate=slice(40), day=slice(36))
rough, fine = 100 * explosion(few), 100 * curves[4].loc[:35]
CHANCE, DAYS = "probability of explosion (%)", "days after 12 July"

fig, (left, right) = plots.figure(2)
left.plot(few["infected"].T - cases_at_start, color=plots.COLORS["I"], lw=0.6, alpha=0.6)
plots.mark(left, "threshold", y=threshold)
plots.curve(right, rough.index, rough["probability"], "40 replicates, 95% interval", "I")
right.fill_between(rough.index, rough["low"], rough["high"], fc=plots.COLORS["I"], alpha=0.2)
plots.curve(right, fine.index, fine["probability"], "10,000 replicates", linestyle="--")
plots.label(left, "Forty futures with masks…", "new infections", DAYS)
plots.label(right, "…and the share that have crossed", CHANCE, DAYS)

# %% [markdown]
# A share $p$ of $n$ replicates has the standard error $\sqrt{p(1-p)/n}$. So 40 replicates can be
# out by 16 points (two standard errors), and 10,000 by one. This **Monte Carlo error** is the only
# kind that more computing can shrink.
#
# Here are the scenarios together, as in Fig. 4. SCN-2 would lie exactly on SCN-1.

# %%
distinct = (1, 5, 3, 4, 6, 0)
titles = {
    "infected": "Infections rise to each policy's ceiling",
    "deaths": "In our SCN-5, only the deaths are lower",
}
fig, axes = plots.figure(2)
for ax, (what, title) in zip(axes, titles.items(), strict=True):
    for k in distinct:
        mean, sd = runs[k][what].mean("replicate"), runs[k][what].std("replicate")
        plots.curve(ax, when, mean, names[k], **styles[k])
        ax.fill_between(when, mean - sd, mean + sd, color=styles[k]["color"], alpha=0.12, lw=0)
    plots.label(ax, title, f"{what}, mean ± standard deviation", ylim=(0, None))

# %% [markdown]
# In the explosion curves, each category is a marker. A curve earns the gravest one that it passes
# above.


# %%
def mark_categories(ax):
    for name, (probability, day) in paper.CATEGORIES.items():
        ax.plot(day, 100 * probability, "^", color="black")
        ax.text(day, 100 * probability - 7, name, ha="right" if day == 90 else "center", size=9)


fig, ax = plots.figure(figsize=(9.5, 4.2))
for k in distinct:
    plots.curve(ax, curves[k].index, 100 * curves[k]["probability"], names[k], **styles[k])
mark_categories(ax)
plots.label(ax, "Only staying at home avoids an explosion; the rest at best delay it", CHANCE, DAYS)

# %% [markdown]
# Now Table 5, beside ours. It prints most rows as differences from SCN-1, which we turn back into
# totals. Each ± is a 95% Monte Carlo interval.


# %%
def summary(run):
    """Each result of one scenario, and the half-width of its 95% Monte Carlo interval."""
    last, curve = run.sel(day=90), explosion(run)
    time, verdict = risk.median_time(curve), risk.category(curve, paper.CATEGORIES)
    row = {"category": verdict.value, "settled": verdict.low == verdict.high, "days": time.value}
    row["days ±"] = (time.high - time.low) / 2 if time.high < np.inf else np.nan
    for what, unit in {"infected": 1e6, "deaths": 1e3}.items():
        values = last[what].to_numpy() / unit
        row |= {what: values.mean(), f"{what} ±": 1.96 * stats.sem(values)}
    return row


ours = pd.DataFrame([summary(run) for run in runs])
assert ours["settled"].all()  # no category hangs on Monte Carlo error

# %%
printed, columns = {}, {}
for what, unit, digits in [
    ("infected", "millions", 3),
    ("deaths", "thousands", 2),
    ("days", "to explosion", 2),
]:
    home_row = np.inf if what == "days" else ledger.printed(f"table5_{what}_0")
    rows = pd.Series([home_row] + [ledger.printed(f"table5_{what}_{k}") for k in range(1, 7)])
    printed[what] = rows + rows[1] * (rows.index != 1)
    value, error = (ours[name].map(f"{{:.{digits}f}}".format) for name in (what, f"{what} ±"))
    columns[f"{what}, {unit}", "Table 5"] = printed[what].map("{:.4g}".format)
    columns[f"{what}, {unit}", "ours"] = value + " ± " + error

assert np.allclose(ours["infected"], printed["infected"], rtol=0.1)
assert np.allclose(ours["days"], printed["days"], atol=2)
assert (ours["deaths"] < printed["deaths"]).all()
pd.DataFrame(columns).set_axis(names).replace(r"^inf.*", "never", regex=True)

# %% [markdown]
# Our reading brings every final size within 10%, and every time within two days. The deaths are
# too low throughout. This is a fair likeness, but few of the printed digits are reproduced.
#
# The categories hold a surprise that owes nothing to our reading.

# %%
REPAIRED = "the repaired model"
swapped = {
    3: "Its own median, 23.2 days, rules out critical.",
    4: "Its own median, 18.7 days, means critical.",
}
for k, category in ours["category"].items():
    ledger.check(f"table5_category_{k}", category, reading=REPAIRED, note=swapped.get(k, ""))
ledger.show("table5_category_*")

# %% [markdown]
# "Critical" means more likely than not within 21 days: a median time below 21. Table 5 gives masks
# 18.7 days and calls them high, and gives gradual reopening 23.2 days and calls it critical. The
# two labels seem to have changed places. The paper's §3.6 has them our way round.
#
# Notice also what one word hides. Reopening with masks is merely "considerable", though it explodes
# in *every* replicate: it just does so after day 28.
#
# ## Try your own policy
#
# Each move of a slider runs 400 replicates. The band on the left is their spread. The band on the
# right and the days in brackets are Monte Carlo error; if it leaves the category in doubt, the
# title names both.
#
# **Predict** first. Will 20,000 more beds rescue reopening with masks? Will they rescue business
# as usual? Can a slower reopening (SCN-3) prevent an explosion, or only put it off?


# %%
def draw_policy(scenario, home, masks, pace, beds):
    k = names.index(scenario)
    run = simulate(models[k], schedules(home / 100, masks / 100, pace)[k], replicates=400)
    curve = explosion(run, beds)
    verdict, time = risk.category(curve, paper.CATEGORIES), risk.median_time(curve)
    words = verdict.value if verdict.low == verdict.high else f"{verdict.low} or {verdict.high}"
    median = f"{time.value:.1f} ({time.low:.1f} to {time.high:.1f})".replace("inf", "over 90")
    median = median if time.low <= 90 else "not within 90 days"

    fig, (left, right) = plots.figure(2)
    plots.curve(left, run["day"], run["infected"] - cases_at_start, color="I")
    plots.mark(left, y=beds / paper.ICU_SHARE)
    left.text(0, beds / paper.ICU_SHARE, "threshold", va="top", size=9)
    plots.curve(right, curve.index, 100 * curve["probability"])
    right.fill_between(curve.index, 100 * curve["low"], 100 * curve["high"], alpha=0.25, lw=0)
    mark_categories(right)
    plots.label(left, f"Median day: {median}", "new infections, median and 95% band", DAYS)
    plots.label(right, f"Risk: {words}", CHANCE, DAYS, ylim=(-3, 103))
    return fig


# %%
episim.knobs(
    draw_policy,
    scenario=Knob("Scenario", names[6], options=names),
    home=Knob("Exposure at home, % (SCN-0, 3, 6)", 12.5, 5.0, 40.0, step=0.5),
    masks=Knob("Exposure with masks, % (SCN-4, 6)", 24, 5, 100),
    pace=Knob("Days per step of reopening (SCN-3, 6)", 15, 1, 45),
    beds=Knob("ICU beds", paper.ICU_BEDS, 14_318, 94_318, step=1000),
)

# %% [markdown]
# Beds raise the threshold, and exposure sets the ceiling. While the ceiling leaves room for more
# new infections than the threshold, an explosion is only a matter of time. So beds help only a
# policy whose ceiling is already low, and a slower reopening moves the date.
#
# Now break the model: choose SCN-0 and an exposure of 5%. New infections go *negative*. The ceiling
# has dropped below the cases already counted, and Equation 1 pulls them down to it. Overcrowded
# animals do die off, but a count of past infections cannot fall. The noise has the same fault: look
# again at the forty futures.
#
# ## Why the flight ban does nothing
#
# In Table 5, grounding every flight changes nothing at all. Is that a finding? The paper moves a
# share $m_{ij} = 0.3\exp(-D_{ij}^{0.8})$ of region $j$ to region $i$ each day, where $D_{ij}$ is
# the distance between them, not the dead (Equation 2). With these shares in a matrix $M$, it updates the regions'
# counts by
#
# $$N \leftarrow N + MN - M^\mathsf{T}N .$$
#
# But a distance is the same in both directions, so $M^\mathsf{T} = M$ and the last two terms
# cancel. **As printed, nobody ever travels.** (Those who leave region $i$ should be a share of
# $N_i$, not of the other regions.)
#
# `Metapopulation` does move people, so we can try the ban properly. The paper gives no distances
# and no unit for them. We measure between the mean positions of each region's state capitals, and
# try three units.

# %%
capitals = episim.dataset("brazil_state_capitals").groupby("macro_region")
lat, lon = np.radians(capitals[["latitude", "longitude"]].mean().loc[regions].to_numpy().T)
cosines = np.outer(np.cos(lat), np.cos(lat)) * np.cos(lon[:, None] - lon)
cosines += np.outer(np.sin(lat), np.sin(lat))
km = 6371 * np.arccos(cosines.clip(max=1))  # along the Earth's surface

# %%
travel, ban = {}, {}
for unit in (1, 100, 1000):
    M = travel[unit] = dispersal_by_distance(km / unit, **paper.DISPERSAL)
    N = population.to_numpy()
    assert np.allclose(N + M @ N - M.T @ N, N, rtol=1e-12)  # the printed update moves nobody
    flying = summary(simulate(brazil.replace(dispersal=M)))
    ban[f"{unit:,} km"] = {
        "travellers a day, thousands": (M @ N).sum() / 1e3,
        "a ban changes infections by (%)": 100 * (ours["infected"][2] / flying["infected"] - 1),
        "and delays the explosion by (days)": ours["days"][2] - flying["days"],
    }
ban = pd.DataFrame(ban).T.rename_axis(columns="unit of distance")
assert (ban.iloc[:, 1].abs() < 0.5).all() and (ban.iloc[:, 2].abs() < 0.1).all()
assert 0.25 < ban.iloc[-1, 0] * 1e3 / population.sum() < 0.3
ban.round(2) + 0

# %% [markdown]
# The unit decides whether nobody travels or a quarter of the country does, yet the ban still does
# next to nothing. By July every region had its own epidemic, and travel only swapped one region's
# cases for another's.
#
# A ban matters when it keeps the virus *out*. Imagine an earlier day, with 1,000 cases in the
# Southeast and none elsewhere, and take the unit of 100 km.

# %%
seeded = brazil.replace(infected=np.outer(regions == "Southeast", [850, 150]))
arrival = []
fig, ax = plots.figure()
for remaining, style in zip((1, 0.1, 0.01), plots.SCENARIOS, strict=False):
    run = simulate(seeded.replace(dispersal=remaining * travel[100]), days=150, replicates=1000)
    south = run["average"].sel(stage="infected", region="South").sum("age")
    arrival.append(np.argmax(south.values >= 1000))
    plots.curve(ax, run["day"], south, f"{1 - remaining:.0%} of trips stopped", **style)
plots.mark(ax, "1,000 cases", y=1000)
title = f"Each tenfold cut in travel buys the South about {np.diff(arrival).mean():.0f} days"
plots.label(ax, title, "mean infected (log scale)", "days", log=True, ylim=(1, 5e6))

# %% [markdown]
# Even then it buys time rather than safety: the few cases that get through go on to multiply at
# home. (This model lets a fraction of a case travel, so it can never keep the virus out by luck.)
#
# ## The paper's eight answers
#
# The paper closes with eight questions for policymakers (§3.7). Two of them need a figure: which
# regions will suffer most (Fig. 5), and how many more beds would make the risk of reopening with
# masks negligible (Fig. 6)?

# %%
final = runs[1]["final"].sel(stage="infected").sum("age").to_pandas()
shares = 100 * final / population
printed_shares = pd.Series({region: ledger.printed(f"q6_share_{region}") for region in regions})

extra = np.arange(0, 28_001, 1000)
by_beds = pd.DataFrame([explosion(runs[6], paper.ICU_BEDS + n).loc[90] for n in extra], index=extra)

# The risk is 10% when the threshold is the peak that one replicate in ten exceeds.
peaks = runs[6]["infected"].max("day").to_numpy() - cases_at_start
beds_for = peaks * paper.ICU_SHARE - paper.ICU_BEDS
needed = np.quantile(beds_for, 0.9)
doubt = stats.quantile_test(beds_for, p=0.9).confidence_interval()
assert 15_000 < needed < 16_000
print(f"Extra beds: {needed:,.0f}; 95% Monte Carlo interval {doubt.low:,.0f} to {doubt.high:,.0f}")

# %%
fig, (left, right) = plots.figure(2)
left.boxplot(shares, showfliers=False, medianprops={"color": plots.COLORS["I"]}, label="ours")
left.set_xticks(range(1, 6), regions.str.replace("-", "-\n"))
plots.dots(left, range(1, 6), printed_shares, "printed", "D", marker="D", markersize=7, zorder=3)
plots.label(left, "Our regions end alike; the paper's do not", "infected on day 90, SCN-1 (%)")

plots.curve(right, extra, 100 * by_beds["probability"], names[6], **styles[6])
plots.mark(right, "negligible below this", y=10)
plots.shade(right, 16_000, 26_000, "the paper's answer")
title = f"About {round(needed, -2):,.0f} more beds would do"
plots.label(right, title, "explosion within 90 days (%)", "extra ICU beds")

# %% [markdown]
# Our regions end alike because we gave them all one $\varphi$. The paper's may have had ceilings
# of their own, which it does not print. The beds come out just below its range.
#
# An answer *survives* only if it does not hang on our guesses. So rerun the scenarios under other
# readings that the text allows, changing one thing each time and fitting nothing again.
# Each entry is the category, with the median day of explosion in brackets if there is one.

# %%
readings = {
    "ours": ({}, schedules()),
    "φ = 1, as printed": ({"capacity": 1}, schedules()),
    "mean β for βmax": ({"growth_max": paper.GROWTH["mean"]}, schedules()),
    "our June fit for K": ({}, schedules(home=best_home)),
    "S × 0.99 ± 0.01 a day (Table 2)": (paper.PERSISTENCE, schedules()),
}
results = pd.DataFrame(
    {
        (reading, k): summary(simulate(models[k].replace(**changes), exposures[k], replicates=2000))
        for reading, (changes, exposures) in readings.items()
        for k in (1, 3, 4, 6, 0)
    }
).T.infer_objects()
labels = results["category"] + results["days"].map(lambda days: f" ({days:.0f})" * (days <= 90))
labels.unstack(0).loc[[1, 3, 4, 6, 0], list(readings)].rename(index=dict(enumerate(names)))

# %% [markdown]
# In our reading, the replicates' final sizes have a standard deviation of about 3%. Between
# readings, staying at home runs from negligible to critical. **Replicates measure the luck within a
# model, not the doubt about it.** The order of the final sizes never changes, but that was put in:
# it is the order of the exposures.

# %%
sizes = results["infected"].unstack()
assert (np.diff(sizes[[1, 3, 4, 6, 0]]) < 0).all()
assert all(2.5 < 100 * (last := run["infected"][:, -1]).std() / last.mean() < 3.5 for run in runs)
assert {"negligible", "critical"} <= set(results["category"].unstack()[0])
assert (results["days"].unstack()[3] < 90).all()  # gradual reopening always explodes
assert [curve["probability"][90] for curve in curves] == [0, 1, 1, 1, 1, 1, 1]

# %% [markdown]
# |Question|The paper's answer|Does it survive?|
# |:-|:-|:-|
# |1. How many lives and infections does each policy save?|Table 5|**The order of infections does.** Their numbers rest on $\varphi$, and the deaths on an $\alpha$ that is too low|
# |2. Will the health system collapse?|Yes, unless people stay at home|**In our reading.** Staying at home is safe only because its ceiling is low|
# |3. Is gradual reopening enough?|No: it only delays, and stays critical|**The "no" does.** By the paper's own rule the category is high|
# |4. Does isolating the elderly work?|For deaths, not for infections|**By construction:** they have no contacts, and the ceiling is unchanged|
# |5. Are masks enough?|No, but far fewer are infected, and the risk falls to high|**In part.** Infections fall to 24% because $K$ was set to 24%. By the paper's own median, the risk stays critical|
# |6. Which regions come first?|Northeast, North, Central-West|**We cannot recover it.** Those three do grow fastest in Table 4|
# |7. What of reopening with masks?|Considerable|**In our reading,** with a schedule that we chose|
# |8. How many more beds?|16,000 to 26,000|**Nearly:** we find a few hundred fewer, and that too rests on $\varphi$|
#
# ## What happened next
#
# The forecast ended on 10 October 2020. Brazil followed none of the scenarios exactly, since each
# state set its own rules, and the authors call their model descriptive rather than predictive.
# Still, we can look. SCN-1, with no measures, runs off the top of both panels.

# %%
later = recorded.loc[when]
crossed = int(np.argmax(later["infected"] - cases_at_start >= threshold))

panels = {
    "infected": ("Cases ended above both scenarios with masks", 8e6),
    "deaths": ("Deaths were higher from the start", 200e3),
}
fig, axes = plots.figure(2)
for ax, (what, (title, top)) in zip(axes, panels.items(), strict=True):
    for k in (1, 4, 6, 0):
        plots.curve(ax, when, runs[k][what], names[k], **styles[k])
    plots.dots(ax, when[::3], later[what].iloc[::3], "recorded", zorder=3)
    plots.label(ax, title, f"{what}, median and 95% band", ylim=(0, top))

# %%
print(f"10 October: {later['infected'].iloc[-1]:,} cases and {later['deaths'].iloc[-1]:,} deaths.")
print(f"New cases passed the threshold on day {crossed}, {when[crossed]:%d %B}.")
assert 5.05e6 < later["infected"].iloc[-1] < 5.15e6
assert printed["deaths"][0] * 1e3 < later["deaths"].iloc[0]

# %% [markdown]
# Cases climbed steadily, with neither the model's early rush nor its plateau. They ended at 5.1
# million, which is just what the paper's conclusion (§5) gives for reopening with masks, although
# its Table 5 says 4.0. The deaths cannot be compared so simply: Table 5's whole toll for staying at
# home is below the number already dead on day 0.
#
# By the paper's definition Brazil exploded in August. But that definition adds up infections over
# as many as 90 days, as if no patient ever left a bed. Exercise 5.3 mends it. Whether hospitals
# overflowed is a question for records of beds in use, town by town, which we do not have.
#
# **What to keep.** The method is worth reusing whatever the model: name the harm, fix the
# categories beforehand, change one thing at a time, and report a probability with a date. To it
# we would add two habits. Check one step by hand, and vary the assumptions as well as the luck.
#
# ## Exercises
#
# ### Exercise 5.1
#
# Read the paper's growth factor out of Table 5, with a calculator. Treat Brazil as one region on a
# logistic curve. It starts at `cases_at_start`, has a ceiling of 17.5 million, and has gained
# `threshold` cases after 7.1 days. What is $\beta_{\max}$? Is it like Table 4's means, or its maxima?

# %%
answer = None
episim.check("5.1", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
# The logistic curve says that Q/I - 1 shrinks by the factor beta_max each day.
before, after = 17.5e6 / cases_at_start - 1, 17.5e6 / (cases_at_start + threshold) - 1
answer = (before / after) ** (1 / 7.1)
assert episim.check("5.1", answer)
# It lies among the maxima, and above every mean.
assert paper.GROWTH["mean"].max() < paper.GROWTH["max"].min() < answer < paper.GROWTH["max"].max()

# %% [markdown]
# ### Exercise 5.2
#
# A risk lies near the 10% line between negligible and considerable. How many replicates give a 95%
# interval, which is ±1.96 standard errors, of ±1 percentage point?

# %%
answer = None
episim.check("5.2", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
# Solve 1.96 * sqrt(p * (1 - p) / n) = 0.01 for n. Ten times the precision would cost 100 times more.
answer = 0.1 * 0.9 * (1.96 / 0.01) ** 2
assert episim.check("5.2", answer)

# %% [markdown]
# ### Exercise 5.3
#
# Let patients leave. The paper puts a stay in intensive care at up to 28 days, so count only the
# infections of the last 28 days against the threshold. What is the category of reopening with
# masks, `runs[6]`, now? (To keep it simple, begin with empty beds on day 0.)

# %%
answer = None
episim.check("5.3", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
so_far = runs[6]["infected"]
recent = so_far - so_far.shift(day=28, fill_value=cases_at_start)
answer = risk.category(risk.explosion_curve(recent, threshold), paper.CATEGORIES).value
assert episim.check("5.3", answer)
# A definition has done the work of 15,000 beds. Counted this way, the recorded cases never reach
# the threshold by 10 October either; but a national total can hide a full hospital.
assert recorded["infected"].diff(28).max() < threshold

# %% [markdown]
# ### Exercise 5.4
#
# Mend the deaths. The elderly are 15% of the cases on day 0, and suffer 71.4% of the deaths, so
# their fatality ratio must be `fatality * 0.714 / 0.15`. Work out that of the young, who suffer the
# remaining 28.6%, and give both to `brazil.replace(fatality=...)`. How many thousand deaths does
# the model now count on day 0? Compare with `later["deaths"]`, and then look at day 90.

# %%
answer = None
episim.check("5.4", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
mended = brazil.replace(fatality=np.outer(fatality, [0.286 / 0.85, 0.714 / 0.15]))
toll = simulate(mended, replicates=1000)["deaths"].mean("replicate")
answer = toll.sel(day=0) / 1e3
assert episim.check("5.4", answer)
# Now it is too high: the ratio is an average since March, and by July it had fallen. By day 90 the
# toll is several times Table 5's, since the contacts make a third of the new cases elderly.
assert toll[0] > later["deaths"].iloc[0] and toll[90] > 3 * 460e3

# %% [markdown]
# ## Checking the rest
#
# This section fills in the ledger, and you may skip it. Every number is judged by its printed
# digits, with no allowance for Monte Carlo error. A 0 among Table 5's infected or days is read
# to one decimal, like the rest of its column.
#
# ### The text's own arithmetic

# %%
late_july = recorded.loc["2020-07-28"]
ledger.check("intro_cases", late_july["infected"], reading="the count on 28 July")
ledger.check("intro_deaths", recorded.loc["2020-07-31", "deaths"] > 88_000)
ledger.check("threshold", threshold)
ledger.cannot("beds", "It comes from a Ministry dashboard, of which we have no copy.")
ledger.cannot("icu_share", "It comes from a web page, of which we have no copy.")
ledger.check(
    "beds_per_head",
    1e5 * paper.ICU_BEDS / bastos.POPULATION,
    reading="the population is IBGE's estimate for 2019, as in notebook 1",
)
ledger.check("last_day", when[-1])
ledger.check("scenario_count", len(policies))
ledger.check("share_infected", 100 * cases_at_start / population.sum())
ledger.check(
    "death_shares", np.isclose(sum(paper.DEATH_SHARES.values()), 1), note="They make 101%."
)
ledger.check("contact_ratio", contacts[0, 0] / contacts[1, 1], note="Table 2 has 1 and 0.25.")
ledger.check(
    "reopening_steps",
    np.allclose(schedules()[3][15::15], [0.3, 0.475, 0.65, 0.825, 1]),
    reading="Table 3 gives the day on which each step begins",
)

# %%
ledger.cannot("masks_study", "We do not have the study by Leung et al. that they are taken from.")
coronavirus = np.mean([9, 4])
ledger.check("masks_coronavirus", coronavirus)
ledger.check(
    "masks_exposure",
    np.mean([coronavirus, 20, 46]),
    reading="20% and 46% are what masks leave, not what they remove",
)
whisker = 4 * stats.norm.ppf(0.75)  # a quartile, and then 1.5 times the width of the box
for claim, sds in {"band_fig4": 1, "band_boxplot": whisker, "band_outliers": 3}.items():
    ledger.check(claim, 100 * (2 * stats.norm.cdf(sds) - 1))

# %% [markdown]
# ### Tables 2 and 4, and Fig. 2

# %%
ledger.check(
    "matrix", repairs["as printed"][-1] / 1e6, note="The matrix doubles the cases even when β = 1."
)
weekly = (cases / cases.shift(7)).loc["2020-04-04" : paper.START].mean()
ledger.check(
    "beta_weekly",
    np.allclose(weekly, paper.GROWTH["mean"], atol=0.05),
    note="Table 4's factors are daily, as its caption says.",
)
ledger.check(
    "window",
    np.isclose(estimates["to 2 June"].round(4), paper.GROWTH, atol=1e-9).any(),
    note="Data that end near 12 July fit best.",
)
for (region, statistic), value in estimates["to 12 July"].stack().items():
    ledger.check(f"table4_{region}_{statistic}", value, reading="data up to 12 July")

# %%
ledger.check(
    "fig2_cases",
    inside["infected"].iloc[0] == 14,
    reading=REPAIRED,
    note="It holds if Table 4's means replace its maxima.",
)
ledger.check(
    "fig2_deaths", inside["deaths"].iloc[0] == 14, reading=REPAIRED, note="α is too low from day 0."
)
ledger.check("fig2_exposure", 100 * best_home, reading=f"{REPAIRED}, fitted by least squares")

# %% [markdown]
# ### Table 5 and the conclusion
#
# The conclusion's figures for SCN-6 are not those of Table 5, so each is a claim of its own.

# %%
change = ours[["infected", "deaths", "days"]] - ours.loc[1, ["infected", "deaths", "days"]]
notes = {
    ("infected", 1): "It sets φ.",
    ("infected", 4): "Weak evidence: 24% of the fitted ceiling.",
    ("infected", 5): "Weak evidence: the same ceiling as SCN-1.",
    ("days", 6): "We chose the schedule with this number in sight.",
}
for what in change:
    for k in range(7):
        value = ours[what][k] if k == 1 else change[what][k]
        note = "By construction: nobody travels." if k == 2 else notes.get((what, k), "")
        # An upper bound on the standard error, since the scenarios share their luck.
        error = 0 if k == 2 else ours[f"{what} ±"][list({1, k})].sum() / 1.96
        ledger.check(
            f"table5_{what}_{k}",
            "never" if value == np.inf else value,
            reading=REPAIRED,
            note=note,
            calibrated=(what, k) == ("infected", 1),
            error=error,
        )

# %%
for what, total, averted in [("infected", "4.0", "13.5"), ("deaths", "105", "355")]:
    ledger.check(
        f"conclusion_{what}", ours[what][6], reading=REPAIRED, note=f"Table 5 has {total}."
    )
    ledger.check(
        f"conclusion_{what}_averted",
        -change[what][6],
        reading=REPAIRED,
        note=f"Table 5 has {averted}.",
    )

# %% [markdown]
# ### The eight answers

# %%
by_90 = np.array([curve["probability"][90] for curve in curves])
others = ours.drop(0)
answers = {
    "text_category_3": ours["category"][3],
    "text_category_4": ours["category"][4],
    "q1_order": ours["infected"][[1, 3, 4, 6, 0]].is_monotonic_decreasing,
    "q2_home": np.flatnonzero(by_90 == 0).tolist() == [0],
    "q2_others": (by_90[1:] == 1).all(),
    "q3_category": ours["category"][3],
    "q4_direction": change["deaths"][5] < 0
    and abs(change["infected"][5]) < 0.01 * ours["infected"][1],
    "q5_category": ours["category"][4],
    "q5_probability": curves[4]["probability"][28] > 0.2,
    "q6_order": shares.mean().rank().equals(printed_shares.rank()),
    "q7_best": others["infected"].idxmin() == others["days"].idxmax() == 6,
    "q8_enough": by_beds["probability"][16_000] < 0.1,
}
for claim, value in answers.items():
    ledger.check(claim, value, reading=REPAIRED)

# %%
for claim, k in {"q3_delay": 3, "q5_delay": 4}.items():
    ledger.check(
        claim, change["days"][k], reading=REPAIRED, error=ours["days ±"][[1, k]].sum() / 1.96
    )
ledger.check("q8_beds", needed, reading=REPAIRED, error=(doubt.high - doubt.low) / 3.92)
for region in regions:
    ledger.check(
        f"q6_share_{region}", shares[region].mean(), reading=f"{REPAIRED}, with one φ for all"
    )

# %%
first = printed_shares.nlargest(3).index
at_start = cases.loc[paper.START] / population
ledger.check(
    "q6_fastest",
    set(estimates["to 12 July"]["mean"].nlargest(3).index) == set(first),
    reading="data up to 12 July",
)
ledger.check(
    "q6_start",
    at_start[first].max() < at_start.drop(first).min(),
    note="They start with the highest three.",
)
assert set(at_start.nlargest(3).index) == set(first)

# %% [markdown]
# ### Our other choices
#
# Each row is 2,000 replicates with one of our choices changed. The age split hardly matters. The
# schedule of SCN-6 matters a great deal, and we took the one nearest the printed 66.7 days. The
# mean growth factor, which fitted Fig. 2, is far from the printed 7.1 days.

# %%
reopening = schedules()[3]
choices = {
    "SCN-1, ours": (brazil, 1),
    "SCN-1, 10% elderly": (brazil.replace(**people_on(paper.START, 0.10)), 1),
    "SCN-1, 25% elderly": (brazil.replace(**people_on(paper.START, 0.25)), 1),
    "SCN-1, mean β for βmax": (brazil.replace(growth_max=paper.GROWTH["mean"]), 1),
    "SCN-3, ours": (brazil, reopening),
    "SCN-3, starting at 30%": (brazil, np.minimum(reopening + 0.175, 1)),
    "SCN-6, ours": (brazil, schedules()[6]),
    "SCN-6, reopening times 24%": (brazil, reopening * masks),
    "SCN-6, reopening capped at 24%": (brazil, np.minimum(reopening, masks)),
}
tried = pd.DataFrame(
    {name: summary(simulate(*choice, replicates=2000)) for name, choice in choices.items()}
).T.infer_objects()
days = tried["days"].to_numpy()
assert np.ptp(days[:3]) < 0.5 and days[3] > 13 and abs(days[-3:] - 66.7).argmin() == 0
headings = {"infected": "infected, millions", "deaths": "deaths, thousands", "days": "median days"}
tried[[*headings, "category"]].round({"infected": 2, "deaths": 0, "days": 1}).rename(
    columns=headings
)

# %% [markdown]
# ### The susceptible and the recovered
#
# Table 2 multiplies the susceptible by about 0.99 a day, however many are infected; Equation 1
# writes $S$ without a day, so we held it fixed. The recovered gain a fourteenth of the infected
# daily, but nobody leaves $I$. So the three stages do not add up to a population, and the arrows of
# Fig. 1 are not flows as in the earlier notebooks. The paper reports neither stage.
#
# Below, each replicate draws its factor once, with Table 2's standard deviation of 0.01. A few then
# gain susceptibles, which keeps the mean well above the $0.99^{90}$ = 40% of the start.

# %%
stages = (
    simulate(brazil.replace(**paper.PERSISTENCE))["average"].sum(["region", "age"]).sel(day=[0, 90])
)
assert stages.sel(day=90, stage="susceptible") > 0.55 * stages.sel(day=0, stage="susceptible")
assert stages.sel(day=90, stage="recovered") > stages.sel(day=90, stage="infected")
(stages.to_pandas() / 1e6).round(1).rename_axis(columns="millions, with Table 2's 0.99")

# %% [markdown]
# ### Where each part of the paper is
#
# We have the captions of the figures but not their pictures, so ours follow the captions.
#
# |In the paper|Here|
# |:-|:-|
# |Equation 1, Fig. 1, Tables 1 and 2|Step 3|
# |The 6 × 6 matrix|Its infected rows in Step 3 and the check by hand; the others just above|
# |Equation 2 and the update for travel|Why the flight ban does nothing. The update lists six continents; we read them as the five regions|
# |Table 3|Step 2|
# |Table 4|Step 4|
# |Figs. 2 and 3|Step 5, with bands for the boxplots|
# |Fig. 4 and Table 5|Step 6|
# |Figs. 5 and 6|The paper's eight answers|
# |Appendix, Table A1|Left out: it is not in our copy. The Ministry's regional series stands in for it|
#
# ## The ledger
#
# "The repaired model" is the reading of this notebook: the four repairs, the starting state of Step
# 3, new infections against the threshold, a fixed $S$, no travel, noise drawn afresh for each
# day and region, and our versions of SCN-5 and SCN-6.

# %%
ledger.close()

# %% [markdown]
# ## References
#
# - P. G. S. C. Siqueira, A. C. A. Oliveira, H. O. Duarte and M. J. C. Moura, *Development of a
#   probabilistic model for quantitative risk assessment of COVID-19 in Brazil*, manuscript
#   RA-00561-2020, submitted to *Risk Analysis* (2020). Its RAMAS files, which we have not examined,
#   are at doi:10.17632/2h4bfz6sj7.2.
# - Counts are from Brazil's Ministry of Health, populations from Freire, Gonzaga and Queiroz
#   (2019), and coordinates from GeoNames. `data/README.md` gives their terms.

# %%
episim.versions()
