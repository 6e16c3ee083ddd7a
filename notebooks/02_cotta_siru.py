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
# # 2. How many cases go unreported?
#
# By 29 March 2020 Brazil had reported 4,256 cases of COVID-19. Tests were scarce, so many more
# people were ill, uncounted and still meeting others. Cotta, Naveira-Cotta and Magal put those
# people into a model. Their first fit to Brazil says that **between 29.9% and 30.2% of the cases
# with symptoms were reported**.
#
# Can one curve of reported cases really say so much about the cases that are not in it? To find
# out, you will
#
# - rebuild the paper's model, and its forecasts for isolation and for testing;
# - learn **Bayes' rule**, and write a **Markov chain Monte Carlo** sampler in a dozen lines;
# - recover the paper's estimate, and then see which assumptions made it so sharp.
#
# You need [notebook 1](01_bastos_sird.ipynb), and no statistics beyond the bell curve. *Run All
# Cells* takes about a minute; start reading while it works.

# %%
import numpy as np
import pandas as pd
from scipy import integrate, optimize, stats

import episim
from episim import Knob, plots
from episim.models.cotta import PLACES, TABLES, siru

ledger = episim.Ledger("cotta")
rng = np.random.default_rng(2020)
pd.options.display.float_format = "{:.4g}".format

# %% [markdown]
# ## The data
#
# We use the table in the paper's appendix, and count its first row, 24 February, as day 1.


# %%
def cases(name, place="Brazil"):
    """Cumulative reported cases, by the paper's day number."""
    series = episim.dataset(name)["confirmed"]
    return series.set_axis((series.index - pd.Timestamp(PLACES[place]["day0"])).days)


def date(day, place="Brazil"):
    return plots.dates(PLACES[place]["day0"], day)


appendix = cases("brazil_cotta_appendix")
assert appendix[35] == 4256

# %% [markdown]
# Early on, an epidemic grows exponentially. The paper fits $\chi_1 e^{\chi_2 t} - \chi_3$ (chi) to
# days 10 to 25 by least squares. What matters most is $\chi_2$, the growth rate.


# %%
def exponential(t, chi1, chi2, chi3):
    return chi1 * np.exp(chi2 * t) - chi3


early = appendix.loc[10:25]
chi, _ = optimize.curve_fit(exponential, early.index, early, p0=(1, 0.3, 1), xtol=1e-12, ftol=1e-12)

fig, ax = plots.figure()
plots.shade(ax, date(10), date(25), "days fitted")
plots.dots(ax, date(appendix.index), appendix, "reported")
plots.curve(ax, date(range(8, 36)), exponential(np.arange(8, 36), *chi), "exponential fit", "P")
title = f"Cases doubled every {np.log(2) / chi[1]:.1f} days, and then slowed"
plots.label(ax, title, y="cumulative cases (log scale)", log=True)

# %% [markdown]
# ## The model
#
# A newly infected person has no symptoms yet, but is already infectious: that is $I$. When symptoms
# come, a share $f$ are tested, **reported** and isolated ($R$), and infect nobody else. The others
# go **unreported** ($U$) and keep spreading the virus until they recover. Hence the name, SIRU.

# %%
episim.diagram(siru, places={"R": (2, 0.9), "U": (2, -0.9)}, colors={"R": "P"})

# %% [markdown]
# Take care: this paper gives $I$, $R$, $N$ and $\mu$ meanings of its own.
#
# |Symbol|Meaning here|Brazil (Table 4)|Elsewhere in the course|
# |:-|:-|:-|:-|
# |$I$|Infectious, no symptoms yet||Infectious, usually with symptoms|
# |$R$|Reported and isolated||Recovered. Notebook 3 calls the isolated $P$|
# |$\tau_0$ (tau)|Transmission rate at first|1.67 × 10⁻⁹ per person per day|$\beta$ divided by the population|
# |$N$|The **day** isolation begins|21, or 15 March|The population, which here is $S_0$ = 211.3 million|
# |$\mu$ (mu)|How fast transmission then decays|0.055 per day|A transmission rate in notebook 3|
# |$f_0$|Share of cases reported|0.30||
# |$1/\nu$ (nu)|Time until symptoms|6.2 days||
# |$1/\eta$ (eta)|Time with symptoms|11.3 days|$1/\gamma$|
#
# Policy has two levers. **Isolation** makes $\tau$ decay at the rate $\mu$ from day $N$, and at a
# new rate $\mu_2$ from day $N_2$. **Testing** moves $f$ from $f_0$ to $f_\text{max}$, at the rate
# $\mu_f$ from day $N_f$. Three tallies keep score: $CR$ and $CU$ are the cumulative reported and
# unreported cases, and $DR$ is the daily reports, smoothed over about a day.

# %%
siru.equations()

# %% [markdown]
# ### Where to start it
#
# Nobody counted $I$ or $U$, so the paper works them out from the exponential (its eq. 7).
#
# 1. Start on the day $t_0$ when the fitted curve is zero.
# 2. Its slope there, $\chi_2\chi_3$, must be the flow of reports, $f_0 \nu I$. That gives $I$.
# 3. $U$ must grow at the rate $\chi_2$ too: $\chi_2 U = (1-f_0)\nu I - \eta U$. That gives $U$.
# 4. So must $I$: $\chi_2 I = \tau_0 S_0 (I+U) - \nu I$. That gives $\tau_0$ (eq. 7e).


# %%
def onset(p, place="Brazil"):
    """Steps 1 to 3: the starting day and state, for the parameters p."""
    chi1, chi2, chi3 = PLACES[place]["chi"]
    I = chi2 * chi3 / (p["f0"] * p["nu"])
    U = (1 - p["f0"]) * p["nu"] * I / (p["eta"] + chi2)
    return {"t0": np.log(chi3 / chi1) / chi2, "initial": {"S": PLACES[place]["S0"], "I": I, "U": U}}


def matching_tau0(p, place="Brazil"):
    """Step 4: the transmission rate that gives the observed early growth."""
    S, I, U = onset(p, place)["initial"].values()
    return (PLACES[place]["chi"][1] + p["nu"]) * I / (S * (I + U))


def solve(p, days, place="Brazil"):
    return siru.solve(p, **onset(p, place), at=days, errors="nan")


# %% [markdown]
# Notice that this recipe works for *any* $f_0$. We shall come back to that.
#
# A case infects $\tau S$ people a day for $1/\nu$ days in $I$ and, if unreported, for $1/\eta$ more
# in $U$. So $R_0 = \tau_0 S_0\,[1/\nu + (1-f_0)/\eta]$, which is eq. 7f. With the estimates of the
# paper's Table 4:

# %%
table4 = TABLES[4]
t0, start = onset(table4).values()
ours = {"chi1": chi[0], "chi2": chi[1], "chi3": chi[2], "t0": np.log(chi[2] / chi[0]) / chi[1]}
for name, value in ours.items():
    ledger.check(f"brazil_{name}", value, reading="24 February is day 1")
for name, value in {"I0": start["I"], "U0": start["U"], "r0": siru.r0(table4, start)}.items():
    ledger.check(f"brazil_{name}", value, reading="1/ν and 1/η have all the digits of Table 3")
ledger.show("brazil_*")

# %% [markdown]
# The one miss is by one unit in the sixth digit. Before we trust our solver with more, let us type
# the paper's equations straight into SciPy and compare.


# %%
def slopes(t, state, tau0, mu, N, f0, nu, eta, **unused):
    S, I, R, U, CR = state
    infections = tau0 * np.exp(-mu * max(t - N, 0)) * S * (I + U)
    reported, unreported = f0 * nu * I, (1 - f0) * nu * I
    return [-infections, infections - nu * I, reported - eta * R, unreported - eta * U, reported]


state = [start["S"], start["I"], 0, start["U"], 0]
by_scipy = integrate.solve_ivp(lambda t, y: slopes(t, y, **table4), (t0, 150), state, rtol=1e-10)
by_episim = solve(table4, [150])["CR"][0]
assert np.isclose(by_scipy.y[4, -1], by_episim, rtol=1e-6)
print(f"Reported by day 150: {by_scipy.y[4, -1]:,.1f} (SciPy), {by_episim:,.1f} (episim)")

# %% [markdown]
# ## Isolate, or test?
#
# The paper looks ahead to day 150, 22 July, under five policies that begin on day 40, 3 April.
# "More testing" lifts the reported share to 72%, the paper's estimate for China. (In Python,
# `a | b` is the dictionary `a` with the changes in `b`.)

# %%
stricter = {"N2": 40, "mu2": 1.5 * table4["mu"]}
looser = {"N2": 40, "mu2": 0.5 * table4["mu"]}
testing = {"N_f": 40, "f_max": 0.7185, "mu_f": 0.5}
scenarios = {
    "i, no change": table4,
    "ii, stricter isolation": table4 | stricter,
    "iii, looser isolation": table4 | looser,
    "iv, more testing": table4 | testing,
    "v, both ii and iv": table4 | stricter | testing,
}

# %% [markdown]
# **Predict:** which policy gives the highest peak of daily reports? Is it the worst policy?

# %%
days = np.linspace(7, 150, 573)
runs = {name: solve(p, days) for name, p in scenarios.items()}


def draw_runs(runs, titles):
    fig, (left, right) = plots.figure(2)
    for (name, run), style in zip(runs.items(), plots.SCENARIOS, strict=False):
        plots.curve(left, date(days), run["DR"], name, **style)
        plots.curve(right, date(days), run["CR"] + run["CU"], name, **style)
    plots.label(left, titles[0], y="reported cases per day, DR")
    plots.label(right, titles[1], y="all cases so far, CR + CU")
    return fig


fig = draw_runs(runs, ["More testing doubles the peak of reports…", "…but shrinks the epidemic"])

# %% [markdown]
# Testing finds more of the cases, so the news gets worse as the epidemic gets better. Here are our
# cases by day 150 and our peak of daily reports, each with the paper's number in brackets.


# %%
def outcome(p):
    fine = np.linspace(7, 150, 14301)
    run = solve(p, fine)
    counts = {"reported": run["CR"][-1], "unreported": run["CU"][-1]}
    peak = {"peak": run["DR"].max(), "day": fine[run["DR"].argmax()]}
    return counts | {"total": sum(counts.values())} | peak


def beside_paper(key, values):
    printed = {what: ledger.printed(f"forecast_{key}_{what}") for what in values}
    return {what: f"{values[what]:,.0f} ({printed[what]:,.0f})" for what in values}


outcomes = {name.split(",")[0]: outcome(p) for name, p in scenarios.items()}
for key, ours in outcomes.items():
    assert abs(ours["total"] - ledger.printed(f"forecast_{key}_total")) < 1.5
pd.DataFrame([beside_paper(*row) for row in outcomes.items()], index=scenarios)

# %% [markdown]
# Every total agrees to within one case. Only the split between reported and unreported in iv and v
# is off; "Checking the rest" finds a likely cause.
#
# Now set the policy yourself. It starts as scenario v. **Predict:** which costs more, putting off
# the stricter isolation by two weeks, or putting off the testing?


# %%
def draw_policy(strength, N2, f_max, N_f):
    policy = {"mu2": strength * table4["mu"], "N2": N2, "f_max": f_max, "N_f": N_f}
    run = solve(table4 | testing | policy, days)
    total = run["CR"][-1] + run["CU"][-1]
    titles = [f"Peak: {run['DR'].max():,.0f} reports a day", f"In all: {total:,.0f} cases"]
    return draw_runs({"no change": runs["i, no change"], "your policy": run}, titles)


episim.knobs(
    draw_policy,
    strength=Knob("Isolation: μ₂ as a multiple of μ", 1.5, 0.25, 3.0, step=0.05),
    N2=Knob("Isolation: from day N₂ (40 is 3 April)", 40, 21, 80),
    f_max=Knob("Testing: share of cases reported", 0.7185, 0.0185, 0.9985, step=0.01),
    N_f=Knob("Testing: from day", 40, 21, 80),
)

# %%
on_time, costs = scenarios["v, both ii and iv"], []
for lever, day, without in [("isolation", "N2", "iv"), ("testing", "N_f", "ii")]:
    saved = outcomes[without]["total"] - outcomes["v"]["total"]
    costs.append(outcome(on_time | {day: 54})["total"] - outcomes["v"]["total"])
    print(f"On time, {lever} averts {saved:,.0f} cases; two weeks' delay loses {costs[-1]:,.0f}.")
assert costs[0] > costs[1]

# %% [markdown]
# Putting off isolation costs more, but either delay throws away most of the gain. By mid-April this
# model's epidemic is already fading, and there is little left to prevent.
#
# ## Bayes' rule
#
# All of that rests on Table 4. Where did its numbers come from? Least squares would give one best
# value of each. The paper asks for more: *how probable is every value, given the data?* Three
# ingredients answer that.
#
# - The **prior** says how probable each value was before we saw the data.
# - The **likelihood** says how probable the data would be, if that value were true.
# - The **posterior** says how probable each value is, now that we have seen the data.
#
# **Bayes' rule** joins them, where $\propto$ means "is proportional to":
#
# $$\text{posterior} \;\propto\; \text{prior} \times \text{likelihood}.$$
#
# A likelihood needs an **error model**: a statement of how the data scatter around the curve.
# Suppose that each count $y$ misses the model's $CR$ by an independent, bell-shaped error, whose
# standard deviation is a share $\sigma$ (sigma) of the count. Independent probabilities multiply,
# so their logarithms add. Leaving out a constant,
#
# $$\log \text{likelihood} = -\frac12 \sum_\text{days} \left(\frac{CR - y}{\sigma\, y}\right)^2 .$$
#
# This is the sum of squares again. The least-squares fit is the top of this hill, and $\sigma$ says
# how steep its sides are.


# %%
def misses(p, data, place="Brazil"):
    """The model's error on each day, as a share of the count."""
    return solve(p, data.index, place)["CR"] / data.to_numpy() - 1


def bell(errors, sigma):
    """The log-likelihood of those errors."""
    return -0.5 * np.sum((errors / sigma) ** 2, axis=-1)


brazil = appendix.loc[10:]  # from 4 March, like the exponential fit

# %% [markdown]
# With one unknown we can simply try every value. Take $\mu$, and hold the rest at Table 4. The
# middle 95% of the posterior is a **credible interval**: if the model, the prior and the error
# model are right, $\mu$ lies inside it with probability 95%.
#
# **Predict:** what will the posterior look like if the data stop on day 21, as isolation begins?
# And on day 35, if you trust the counts more by lowering $\sigma$?

# %%
mus = np.linspace(0, 0.25, 1251)
errors = misses(table4 | {"mu": mus}, brazil)  # [value of mu, day]
priors = {"flat": np.ones_like(mus), "near China's 0.13": stats.norm.pdf(mus, 0.13, 0.02)}


def draw_bayes(last_day, sigma, prior):
    log_likelihood = bell(errors[:, brazil.index <= last_day], sigma / 100)
    likelihood = np.exp(log_likelihood - log_likelihood.max())
    posterior = priors[prior] * likelihood
    low, high = np.interp([0.025, 0.975], posterior.cumsum() / posterior.sum(), mus)

    fig, ax = plots.figure(height=3)
    plots.shade(ax, low, high, "95% credible interval")
    curves = {"posterior": posterior, "likelihood": likelihood, "prior": priors[prior]}
    for (name, height), style in zip(curves.items(), plots.SCENARIOS, strict=False):
        plots.curve(ax, mus, height / height.max(), name, **style)
    title = f"With probability 95%, μ lies between {low:.3f} and {high:.3f}"
    plots.label(ax, title, x="μ (per day)", y="height, as a share of the peak")
    return fig


episim.knobs(
    draw_bayes,
    last_day=Knob("Last day of data", 31, 21, 35),
    sigma=Knob("σ, error of each count (%)", 20, 1, 40),
    prior=Knob("Prior", "near China's 0.13", options=list(priors)),
)

# %% [markdown]
# The posterior is a compromise between the prior and the data. Up to day 21 the data know nothing
# of $\mu$, and the posterior *is* the prior. With more days, or a smaller $\sigma$, the likelihood
# narrows and takes over. Under a flat prior the two have the same shape.
#
# The paper's priors are flat between wide bounds. It does not print its error model, so we looked
# for choices that give its results, and shall question them afterwards.
#
# - $\sigma$ is 0.5%, which makes our interval of $f_0$ as wide as the paper's.
# - The fit starts on day 10.
# - $\tau_0$ is held at its printed value. The paper lists it as a third unknown, but gives it an
#   interval of zero width.

# %%
SIGMA = 0.005
prior = {"f0": (0, 1), "mu": (0, 5)}  # the paper's bounds for China; it prints none for Brazil
guess = {"f0": 0.5, "mu": 0.1}


def brazil_likelihood(unknowns):
    return bell(misses(table4 | unknowns, brazil), SIGMA)


# %% [markdown]
# ## Markov chain Monte Carlo
#
# A grid of 1,000 values for each of five unknowns would take $10^{15}$ runs. So we send out a
# walker instead, who spends time in each place in proportion to its posterior probability. The rule
# is that of **Metropolis and Hastings**:
#
# 1. Propose a random jump from where you stand.
# 2. If the posterior is higher there, go. If it is lower, say a third as high, go with probability
#    one third; otherwise stay.
# 3. Write down where you are, and repeat.
#
# The list of places is a **chain**, and each entry is a **draw**. Only a *ratio* of posteriors is
# needed, so the constant that Bayes' rule leaves open never matters. The method is called **Markov
# chain Monte Carlo** (MCMC): Markov because each step depends only on the last, and Monte Carlo
# because it rolls dice. Our solver takes batches, so we walk 32 chains at once.


# %%
def metropolis(log_likelihood, prior, here, jump, steps):
    """Walk from here[chain, unknown] under a flat prior. Returns path[step, chain, unknown]."""
    low, high = np.transpose(list(prior.values()))
    height, path = log_likelihood(dict(zip(prior, here.T, strict=True))), []
    for _ in range(steps):
        there = here + rng.normal(size=here.shape) @ jump  # 1. propose
        there = np.where(((low < there) & (there < high)).all(axis=1, keepdims=True), there, here)
        new_height = log_likelihood(dict(zip(prior, there.T, strict=True)))
        go = np.log(rng.uniform(size=len(here))) < new_height - height  # 2. go or stay
        here, height = np.where(go[:, None], there, here), np.where(go, new_height, height)
        path.append(here)  # 3. write it down
    return np.array(path)


# %% [markdown]
# Where is the prior? Inside its bounds it is flat, and cancels from the ratio. Outside it is zero,
# so the line after the proposal keeps the walker where it is.
#
# Let us start the walkers on a ring around the answer. Two unknowns are still few enough for a
# grid, so we can check the result against one.

# %%
angle = np.linspace(0.5, 0.5 + 2 * np.pi, 32, endpoint=False)
ring = np.column_stack([0.3 + 0.01 * np.cos(angle), 0.055 + 0.003 * np.sin(angle)])
path = metropolis(brazil_likelihood, prior, ring, jump=np.diag([1e-3, 3e-4]), steps=1500)
kept = path[300:]

f0_grid, mu_grid = np.meshgrid(np.linspace(0.296, 0.305, 61), np.linspace(0.054, 0.057, 61))
height = brazil_likelihood({"f0": f0_grid.ravel(), "mu": mu_grid.ravel()}).reshape(61, 61)
on_grid = np.exp(height - height.max()).sum(axis=0)  # add up over mu, to leave f0
assert abs(kept[..., 0].mean() - np.average(f0_grid[0], weights=on_grid)) < 2e-4

# %%
fig, (left, right) = plots.figure(2)
for k in range(0, 32, 8):
    left.plot(*np.vstack([ring[k], path[:150, k]]).T, linewidth=0.8, marker="s", markevery=[0])
plots.histogram(right, kept[..., 0], "draws of all chains", "C", bins=f0_grid[0, ::2])
plots.curve(right, f0_grid[0], 200 * on_grid / on_grid.sum(), "posterior on a grid", "D")
plots.label(left, "Four chains leave their squares and meet…", x="f₀", y="μ (per day)")
plots.label(right, "…and their draws trace the posterior", x="f₀", y="share of draws (%)")

# %% [markdown]
# The first steps only show where a chain began, so we threw 300 away: the **burn-in**. The rest
# make statistics easy. Their mean is an estimate, and their middle 95% is the credible interval.
#
# ### Has it worked?
#
# A chain gives numbers whether or not it has explored the posterior. Two checks, both from the
# library ArviZ, tell the difference.
#
# - **R-hat** compares the spread of all chains together with the spread within each. It is 1 when
#   they agree. Aim for 1.01, and distrust anything above 1.05. (It is no reproduction number.)
# - Each draw is close to the last, so it is not all news. The **effective sample size** (ESS) is
#   the number of independent draws that the chains are worth. Aim for 400 or more.
#
# **Predict:** what goes wrong if the jumps are 100 times smaller? Or 50 times larger?

# %%
from episim import bayes  # brings in PyMC and ArviZ, which takes a few seconds


def chains(path, prior):
    return bayes.from_chains(dict(zip(prior, path.T, strict=True)))


fig, axes = plots.figure(3, height=3, sharey=True)
for ax, (name, size) in zip(axes, {"Tiny": 0.01, "Good": 1, "Huge": 50}.items(), strict=True):
    trial = metropolis(brazil_likelihood, prior, ring, size * np.diag([1e-3, 3e-4]), 1200)
    check = bayes.summary(chains(trial[300:], prior), check=False).loc["f0"]
    assert (check["r_hat"] < 1.1) == (name == "Good")
    ax.plot(trial[:, ::8, 0], linewidth=0.8)
    title = f"{name} jumps: R-hat {check['r_hat']:.2f}, ESS {check['ess']:.0f}"
    plots.label(ax, title, x="step", y="f₀, four of the chains" * (name == "Tiny"))

# %% [markdown]
# Tiny jumps go nowhere, and huge ones are nearly all refused. Either way **a stuck chain looks very
# sure of itself**, and only the other chains give it away.
#
# Good jumps have the size and slant of the posterior itself. So during burn-in we let the cloud of
# walkers set them, again and again.


# %%
def sample(log_likelihood, prior, guess, steps=2000, scatter=0.1):
    """Start 32 chains near a guess, tune the jumps in ten rounds of burn-in, and then walk."""
    cloud = [guess[name] for name in prior] * (1 + scatter * rng.uniform(-1, 1, (32, len(prior))))
    for length in [60] * 10 + [steps]:
        jump = np.linalg.cholesky(np.cov(cloud.T)).T  # gives the jumps the shape of the cloud
        path = metropolis(log_likelihood, prior, cloud[-32:], jump, length)
        cloud = np.concatenate(path[length // 2 :])
    return chains(path, prior)


by_hand = sample(brazil_likelihood, prior, guess)
bayes.summary(by_hand)

# %% [markdown]
# ### The same in PyMC
#
# In later notebooks, the library PyMC does the walking. You state the priors and the
# likelihood, and `bayes.bridge` lets it call our solver. Its sampler DEMetropolisZ is Metropolis
# with jumps learnt from the chain's own past.

# %%
import pymc as pm


def predict(unknowns):
    return solve(table4 | unknowns, brazil.index)["CR"]


with pm.Model() as model:
    f0 = pm.Uniform("f0", 0, 1)  # the priors
    mu = pm.Uniform("mu", 0, 5)
    CR = bayes.bridge(predict, {"f0": f0, "mu": mu}, shape=len(brazil))  # the epidemic
    pm.Normal("y", CR, SIGMA * brazil.to_numpy(), observed=brazil.to_numpy())  # the likelihood

by_pymc = bayes.sample_mcmc(model, draws=1500, tune=1000, start=guess)

# %%
both = pd.concat({"by hand": bayes.summary(by_hand), "PyMC": bayes.summary(by_pymc)})
assert np.allclose(both["median"]["by hand"], both["median"]["PyMC"], rtol=0.002)
both

# %%
plots.chains(by_pymc, {"f0": "f₀, share reported", "mu": "μ (per day)"}, marks=table4)

# %% [markdown]
# PyMC's four chains agree with one another, with our own sampler, and with the paper's estimates.
# For the ledger we take the mean, as the paper does. Its interval ends came from random draws too,
# so each is allowed a tenth of the interval's width.


# %%
def enter(table, idata, **remarks):
    """Enter each mean and interval. The spread between chains gives the Monte Carlo error."""
    ends = {"mean": np.mean, "low": lambda x: np.quantile(x, 0.025)}
    ends["high"] = lambda x: np.quantile(x, 0.975)
    for name, draws in idata.posterior.data_vars.items():
        for end, measure in ends.items():
            error = stats.sem([measure(chain) for chain in draws.values])
            # The widths of f0 set SIGMA, and Brazil's mean set the first day of the fit.
            tuned = name == "f0" and (table == 4 or (table == 2 and end != "mean"))
            claim = f"table{table}_{name}_{end}"
            ledger.check(claim, measure(draws.values), error=error, calibrated=tuned, **remarks)


enter(4, by_hand, reading="σ is 0.5%, τ₀ is held, and the fit starts on day 10")
ledger.show("table4_*")

# %% [markdown]
# Both estimates are reproduced, though $f_0$ is no evidence: we made our choices to match it. Our
# interval of $\mu$ is as wide as the paper's but a shade lower, a near miss.
#
# ## A test on China
#
# The authors first tried their method where the ending was known. They fitted China's cases up to
# 17 February, and forecast the rest (Table 2). Their series is not printed. Our stand-in is the
# official one, less the cases that Hubei province diagnosed without a laboratory test. We take day 1
# as 1 January.
#
# The text says that isolation began on day $N$ = 29. Let us ask the data, by fitting each day in
# turn.

# %%
china = cases("china_without_clinical_cases", "China")
known, unseen = china.loc[:48], china.loc[49:]


def best_fit(p, bounds, data, place="Brazil", starts=3, **options):
    """The parameters p, with those in `bounds` moved to the top of the likelihood."""
    fit = episim.fit(lambda q: misses(p | q, data, place), bounds, starts=starts, **options)
    assert fit.starts["converged"].any()
    return p | fit.best


def misfit(p, data, place="Brazil"):
    """The root mean square error, in per cent."""
    return 100 * np.sqrt(np.mean(misses(p, data, place) ** 2))


# %%
bounds = {"f0": (0.01, 1), "mu": (0, 1)}
fits = {N: best_fit(TABLES[2] | {"N": N}, bounds, known, "China") for N in range(23, 30)}
by_day = pd.DataFrame(fits).loc[["f0", "mu"]]
by_day.loc["misfit (%)"] = [misfit(p, known, "China") for p in fits.values()]
by_day.rename_axis(columns="N").round(3)

# %% [markdown]
# Day 25 fits best, and it returns the $f_0$ = 0.781 and $\mu$ = 0.136 of Table 2. Day 29 does not.
# Here is the forecast both ways.

# %%
table2 = TABLES[2] | {"N": 25}
in_china = sample(lambda q: bell(misses(table2 | q, known, "China"), SIGMA), prior, guess)
forecast = solve(table2 | bayes.draws(in_china, 500), china.index, "China")["CR"]
as_printed = solve(TABLES[2], china.index, "China")["CR"]
worst = np.abs(forecast.mean(axis=0) / china - 1).loc[unseen.index].max()

# %%
when = date(china.index, "China")
fig, (left, right) = plots.figure(2)
for ax in (left, right):
    plots.shade(ax, when[0], date(48, "China"), "days fitted")
    plots.dots(ax, when, china, "reported")
    plots.curve(ax, when, forecast, "our fit, N = 25", **plots.SCENARIOS[0])
plots.curve(right, when, as_printed, "Table 2 as printed, N = 29", **plots.SCENARIOS[1])
plots.label(left, f"With N = 25, the forecast holds to {worst:.1%}", y="cumulative cases")
plots.label(right, "With N = 29, it is far too high", y="cumulative cases")

# %%
day25 = "N is 25, on our stand-in for the series"
enter(2, in_china, reading=f"{day25}; σ is 0.5% and τ₀ is held")
ledger.check("china_N", by_day.loc["misfit (%)"].idxmin(), note="The day that fits best.")
ledger.check("china_forecast", worst < 0.05, reading=day25)
assert as_printed[-1] > 4 * china.iloc[-1]
ledger.show("china_N", "table2_*", "china_forecast")

# %% [markdown]
# The method passes its test, five weeks ahead. The 29 looks like a slip, or a different count of
# days, and Table 2's upper limit for $\mu$, 1.136101, like a misprint of 0.136101.
# But see what four days do while an epidemic is
# growing: they make it more than four times as large.
#
# ## How sure should we be?
#
# We have recovered the paper's estimates. Now we question the choices that it took.
#
# ### The error model
#
# We told the likelihood that the counts are good to 0.5%, and that each day's error is independent.
# Look at the errors themselves.

# %%
fig, (left, right) = plots.figure(2)
plots.dots(left, date(brazil.index), brazil, "reported")
plots.curve(left, date(brazil.index), predict(bayes.draws(by_hand, 500)), "model, 95% band", "P")
right.axhspan(-1, 1, color=plots.COLORS["I"], label="where σ = 0.5% puts 95% of the errors")
plots.dots(right, date(brazil.index), 100 * misses(table4, brazil))
plots.label(left, "The fit looks good, with a band too thin to see…", y="cumulative cases")
title = (
    f"…but it misses half the days by over {np.median(np.abs(100 * misses(table4, brazil))):.0f}%"
)
plots.label(right, title, y="model less count (%)")

# %% [markdown]
# The errors are far beyond 0.5%. They also come in runs, because each cumulative count contains all
# the earlier ones. A better error model mends both faults.
#
# - Fit each day's **new** cases, so that no case is counted twice.
# - Let the data say how noisy they are. The **negative binomial** distribution suits counts: around
#   a mean $m$, its variance is $m + (s\,m)^2$. The noise $s$ is one more unknown.


# %%
def daily_likelihood(unknowns):
    p = table4 | unknowns
    s = p.pop("s")[:, None]
    m = np.diff(solve(p, brazil.index)["CR"])
    return stats.nbinom.logpmf(np.diff(brazil), 1 / s**2, 1 / (1 + s**2 * m)).sum(axis=-1)


noisy_prior, noisy_guess = prior | {"s": (0, 3)}, table4 | {"s": 0.5}
noisy = sample(daily_likelihood, noisy_prior, noisy_guess)
bayes.summary(noisy)

# %% [markdown]
# The interval of $f_0$ is now about a hundred times as wide. Yet it still rules out high values.
# How could the reported cases know that?
#
# ### The parameter that never moved
#
# They do not: we told them, by holding $\tau_0$. Step 4 of the recipe matches a $\tau_0$ to every
# $f_0$, so to fix one is to choose the other. Let us set $\tau_0$ free, with the paper's prior.
#
# **Predict:** what will the posterior of $f_0$ look like?

# %%
free_prior = noisy_prior | {"tau0": (0, 1e-6)}
free = sample(daily_likelihood, free_prior, noisy_guess)
cloud, shares = bayes.draws(free, 2000), np.linspace(0.01, 1, 100)

fig, (left, right) = plots.figure(2)
left.scatter(cloud["f0"], 1e9 * cloud["tau0"], s=4, color=plots.COLORS["C"], linewidths=0)
plots.curve(left, shares, 1e9 * matching_tau0(table4 | {"f0": shares}), "eq. 7e", "D")
left.plot(table4["f0"], 1e9 * table4["tau0"], "D", color=plots.COLORS["I"], label="Table 4")
for name, idata, color in [("τ₀ held", noisy, "guide"), ("τ₀ free", free, "C")]:
    plots.histogram(right, bayes.draws(idata)["f0"], name, color, bins=np.linspace(0, 1, 21))
plots.label(left, "The draws lie along a ridge…", x="f₀", y="τ₀ (10⁻⁹ per person per day)")
plots.label(right, "…so with τ₀ free, any share will do", x="f₀", y="share of draws (%)")

# %% [markdown]
# The posterior of $f_0$ is as flat as its prior. We have met a **ridge**, which is notebook 1's
# valley of equally good fits turned upside down. A large epidemic that is seldom reported gives the
# same curve as a small one that is reported well. **These reported cases cannot tell us how many
# went unreported.** That takes other data, such as a survey (Exercise 2.4).
#
# To carry the doubt into a forecast, run the model once for each draw.


# %%
def ahead(idata):
    unknowns = {name: x for name, x in bayes.draws(idata, 2000).items() if name != "s"}
    return solve(table4 | unknowns, days)


def span(draws):
    return " to ".join(plots.number(end) for end in episim.interval(draws)[::2])


# %%
analyses = {
    "σ = 0.5%, τ₀ held": by_hand,
    "fitted noise, τ₀ held": noisy,
    "fitted noise, τ₀ free": free,
}
futures = {name: ahead(idata) for name, idata in analyses.items()}
rows = {}
for name, run in futures.items():
    draws, reported, unreported = bayes.draws(analyses[name]), run["CR"][:, -1], run["CU"][:, -1]
    rows[name] = [span(x) for x in (draws["f0"], draws["mu"], reported, reported + unreported)]
pd.DataFrame(rows, index=["f₀", "μ", "reported by day 150", "all cases by day 150"]).T

# %%
widths = [np.ptp(episim.interval(bayes.draws(idata)["f0"])) for idata in analyses.values()]
assert 80 < widths[1] / widths[0] < 130 and widths[2] > 0.92
assert bayes.summary(free)["ess"].min() > 400

# %% [markdown]
# Same model, same data: only the assumptions differ between these 95% intervals. Even the last row
# is too sure, since it takes $\nu$, $\eta$, $N$ and the exponential fit as known.
#
# ## Five unknowns
#
# The paper goes on to free two more parameters in each country. For **China** they are the two
# durations, $1/\nu$ and $1/\eta$ (Table 3), which Brazil then inherits. Do the data fix them? Hold
# $f_0$ at one value after another, and refit $\mu$ and both durations to the whole series.

# %%
table3 = TABLES[3] | {"N": 25}
others = {"mu": (0, 1), "nu": (1 / 14, 1), "eta": (1 / 30, 1 / 2)}
along = [0.4, 0.45, 0.5, 0.55, 0.6, 0.65, 0.7, 0.75]
# `quiet`, because each fit would warn of the very ridge that we are drawing.
ridge = [best_fit(table3 | {"f0": x}, others, china, "China", quiet=True) for x in along]
assert all(1.01 * a < p[k] < 0.99 * b for p in ridge for k, (a, b) in others.items())

fig, (left, right) = plots.figure(2, height=3)
for (name, k), style in zip({"1/ν": "nu", "1/η": "eta"}.items(), plots.SCENARIOS, strict=False):
    plots.curve(left, along, [1 / p[k] for p in ridge], name, **style)
    left.plot(table3["f0"], 1 / table3[k], "D", color=style["color"])
plots.curve(right, along, [misfit(p, china, "China") for p in ridge], color="guide")
right.plot(table3["f0"], misfit(table3, china, "China"), "D", color="black", label="Table 3")
plots.label(left, "Very different diseases…", x="f₀", y="duration (days)", ylim=(0, None))
plots.label(right, "…fit China equally well", x="f₀", y="misfit (%)", ylim=(0, 4))

# %% [markdown]
# Another ridge. The paper picks its point on it with bell-shaped priors from clinical studies. That
# is just what priors are for, but it does not print them, so we cannot check Table 3's intervals.
#
# For **Brazil** the paper lets $f$ change abruptly, since test kits were running out, and finds
# that it halved on day 30 (Table 5). Let us search for the best day and share, from many starts.

# %%
table5 = TABLES[5]
change = {"f_max": (0.01, 1), "N_f": (21, 35)}
best = best_fit(table5, bounds | change, brazil, starts=20)
late = best_fit(table5, bounds | change | {"N_f": (27, 35)}, brazil, starts=5, quiet=True)
assert late["mu"] < 1e-6  # this one ends on its bound

stories = {"Table 4": table4, "Table 5": table5, "best fit": best, "best late change": late}
table = pd.DataFrame(stories).loc[["f0", "f_max", "N_f", "mu"]].T.round(3).astype(object)
table.loc["Table 4", ["f_max", "N_f"]] = "–"
table["misfit (%)"] = [round(misfit(p, brazil), 1) for p in stories.values()]
table["median miss (%)"] = [
    round(100 * np.median(abs(misses(p, brazil))), 1) for p in stories.values()
]
table["all cases by day 150"] = [plots.number(outcome(p)["total"]) for p in stories.values()]
table

# %% [markdown]
# Table 5 is not the top of our likelihood. The best fit tells the opposite story: reporting *rose*,
# a week earlier. If we insist on a late change, $\mu$ ends on its bound of zero, so that isolation
# does nothing and nearly everyone falls ill. The paper's priors or error model may have differed
# from ours here. Either way, all four stories miss the data by far more than 0.5%, so none can
# be trusted, and their forecasts are thousands of times apart.
#
# ## What happened next

# %%
later = cases("brazil").loc[10:150]
run = siru.simulate(table4, **onset(table4), at=days)
rt = siru.rt(table4, run)
band = futures["fitted noise, τ₀ free"]["CR"]
assert later[150] > episim.interval(band)[2, -1]
assert np.abs(misses(table5, later.loc[36:67])).max() < 0.2  # 30 March to 30 April

# %%
fig, (left, right) = plots.figure(2, height=3.8)
plots.curve(left, date(days), band, "fitted noise, τ₀ free (95% band)", "C")
plots.curve(left, date(days), run["CR"], "Table 4", **plots.SCENARIOS[0])
plots.curve(left, date(days), solve(table5, days)["CR"], "Table 5", **plots.SCENARIOS[1])
plots.dots(left, date(later.index[::4]), later.iloc[::4], "reported, every fourth day")
plots.curve(right, date(days), rt, **plots.SCENARIOS[0])
plots.mark(right, "R(t) = 1", y=1)
title = f"Brazil reported {later[150] / by_episim:.0f} times Table 4's forecast…"
plots.label(left, title, y="cumulative cases (log scale)", log=True, ylim=(10, 5e6))
plots.label(right, "…in which R(t) can only fall", y="reproduction number, R(t)")

# %% [markdown]
# Table 5, the authors' last word, run with its printed parameters, stayed within 20% of the count to
# the end of April. Then every forecast levels off, even the wide band, and Brazil does not. For any $\mu$ above zero, $\tau$
# decays towards nothing: the model *assumes* that isolation keeps tightening until the epidemic
# stops. That described China, and not Brazil. In fairness, the authors had five weeks of data, and
# made their forecast conditional on the measures being kept up.
#
# Take three habits from this notebook. Run several chains. Hold the errors against the error model.
# And remember that a credible interval measures doubt *within* a model, never doubt *about* it.
#
# ## Exercises
#
# ### Exercise 2.1
#
# Could testing alone have stopped the epidemic? Find $R_0$ with Table 4's values, but with every
# case reported as soon as symptoms begin.

# %%
answer = None
episim.check("2.1", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
answer = siru.r0(table4 | {"f0": 1}, start)
assert episim.check("2.1", answer)
# No: people infect more than one other each before they have any symptoms.
assert answer > 1

# %% [markdown]
# ### Exercise 2.2
#
# Guess first, then `sample`: with $\sigma$ = 5% in place of 0.5%, how many times as wide is the 95%
# interval of $f_0$? Compare with `by_hand`.

# %%
answer = None
episim.check("2.2", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
wider = sample(lambda q: bell(misses(table4 | q, brazil), 0.05), prior, guess, steps=1000)
new, old = bayes.summary(wider).loc["f0"], bayes.summary(by_hand).loc["f0"]
answer = (new["high"] - new["low"]) / (old["high"] - old["low"])
assert episim.check("2.2", answer)
# The width is in proportion to σ. Choose σ, and you have chosen your certainty.

# %% [markdown]
# ### Exercise 2.3
#
# Draws answer questions in plain probabilities. Under the posterior `free`, how probable is it,
# from 0 to 1, that all cases pass 100,000 by day 150? `ahead(free)` gives each tally as [draw,
# day].

# %%
answer = None
episim.check("2.3", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
future = ahead(free)
answer = np.mean(future["CR"][:, -1] + future["CU"][:, -1] > 100_000)
assert episim.check("2.3", answer)
# Under σ = 0.5%, with τ₀ held, the same event was a certainty.
future = ahead(by_hand)
assert np.all(future["CR"][:, -1] + future["CU"][:, -1] > 100_000)

# %% [markdown]
# ### Exercise 2.4
#
# Imagine a survey that finds 100 people who had COVID-19 with symptoms, of whom 12 had been
# reported. Its log-likelihood is `stats.binom.logpmf(12, 100, f0)`. Add that to `daily_likelihood`,
# and sample with `free_prior`. What is the high end of the 95% interval of $f_0$ now?

# %%
answer = None
episim.check("2.4", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)


def with_survey(unknowns):
    return daily_likelihood(unknowns) + stats.binom.logpmf(12, 100, unknowns["f0"])


answer = bayes.summary(sample(with_survey, free_prior, noisy_guess, steps=1000)).loc["f0", "high"]
assert episim.check("2.4", answer)
# A hundred people of the right kind of data say more about f0 than 4,256 reported cases.

# %% [markdown]
# ## Checking the rest
#
# This part is for readers with the paper open. Students can skip to the ledger.
#
# ### The forecasts, to the last digit
#
# The paper prints its inputs to six digits. How far can the rounding of $\tau_0$ alone move a
# forecast? And what do other readings of the text do to scenario i?

# %%
readings = {
    "Table 4, with Table 3's durations (our reading)": table4,
    "τ₀ higher by half its last digit": table4 | {"tau0": 1.667555e-9},
    "durations of 6.21 and 11.28 days, as in the text": table4 | {"nu": 1 / 6.21, "eta": 1 / 11.28},
    "τ₀ from eq. 7e, as in the text": table4 | {"tau0": matching_tau0(table4)},
}
totals = pd.Series({name: outcome(p)["total"] for name, p in readings.items()})
rounding = totals.iloc[1] / totals.iloc[0] - 1
totals.map("{:,.1f}".format).to_frame("all cases by day 150 (printed: 121,482)")

# %% [markdown]
# So a miss of a case or so is within the rounding, though the ledger still calls it a difference.
#
# The split in scenarios iv and v is another matter. The printed numbers come out if the epidemic
# follows the gradual $f(t)$ of eq. 4d, but its cases are then divided as if $f$ had jumped to its
# final value on day 40.

# %%
split = {}
for key, p in {"iv": table4 | testing, "v": table4 | stricter | testing}.items():
    run = solve(p, [40, 150])
    before, by_the_end = run["CR"] + run["CU"]
    reported = p["f0"] * before + p["f_max"] * (by_the_end - before)
    split[key] = {"reported": reported, "unreported": by_the_end - reported}
pd.DataFrame([beside_paper(*row) for row in split.items()], index=split)

# %% [markdown]
# Table 5's forecast needs two readings. Its $\mu_f$ is given only as large; we take 10 per day,
# which gives the printed count for 31 March. And it comes close only with the $\tau_0$ that eq. 7e
# gives for Table 4, and not with the printed one.

# %%
reread = table5 | {"tau0": matching_tau0(table4)}
outcomes["five"] = outcome(reread)
rows = {"τ₀ as printed": outcome(table5), "τ₀ from eq. 7e": outcomes["five"]}
pd.DataFrame([beside_paper("five", row) for row in rows.values()], index=rows)

# %%
for key, values in outcomes.items():
    reading = "τ₀ from eq. 7e, and μ_f = 10" if key == "five" else "Table 3's unrounded durations"
    for what, value in values.items():
        claim, note = f"forecast_{key}_{what}", ""
        if 0.5 < abs(value - ledger.printed(claim)) < 0.5 + rounding * value:
            note = "Within what the rounding of τ₀ can do."
        if what in split.get(key, {}):
            note = f"Dividing the cases as if f jumped gives {split[key][what]:,.0f}."
        ledger.check(claim, value, reading=reading, note=note)
ledger.check("march31_model", solve(reread, [37])["CR"][0], reading=reading, calibrated=True)
ledger.check("march31_data", later[37])

# %%
i, iii, iv, v = (outcomes[key] for key in ["i", "iii", "iv", "v"])
ledger.check("scenario_ii_mu2", stricter["mu2"])
ledger.check("scenario_ii_china", stricter["mu2"] < table3["mu"])
ledger.check("scenario_iii_mu2", looser["mu2"])
slip = "A slip of the pen: the paper's own numbers rise."
ledger.check("scenario_iii_lower", iii["unreported"] < i["unreported"], note=slip)
ledger.check("scenario_iv_cross", iv["reported"] > iv["unreported"])
ledger.check("scenario_peaks", min(iv["peak"], v["peak"]) > i["peak"])
ledger.check("scenario_v_cut", 1 - v["total"] / i["total"])
ledger.check("scenario_v_best", min(outcomes, key=lambda key: outcomes[key]["total"]) == "v")

# %% [markdown]
# The paper draws reported and unreported cases apart (Figs. 7a, 8 to 11 and 13a). Only with more
# testing do the reported overtake the unreported.

# %%
runs["Table 5"] = solve(reread, days)
fig, axes = plots.figure(3, 2, height=2.4)
for k, (ax, (name, run)) in enumerate(zip(axes.flat, runs.items(), strict=True)):
    plots.curve(ax, date(days), run["CR"], "reported, CR", "P")
    plots.curve(ax, date(days), run["CU"], "unreported, CU", "U", linestyle="--")
    plots.label(ax, name, y="cumulative cases" * (k % 3 == 0), ylim=(0, 16e4 if k < 5 else None))

# %% [markdown]
# Both of its fits for Brazil pass near the data, and then part (Figs. 12, 7b and 13b).

# %%
fig, (left, right) = plots.figure(2)
for k, (name, p) in enumerate([("Table 4", table4), ("Table 5", reread)]):
    style = plots.SCENARIOS[k]
    plots.curve(left, date(brazil.index), solve(p, brazil.index)["CR"], name, **style)
    plots.curve(right, date(days), solve(p, days)["DR"], name, **style)
plots.dots(left, date(appendix.index), appendix, "reported")
plots.dots(right, date(appendix.index), appendix.diff())
plots.label(left, "Much the same past", y="cumulative cases")
plots.label(right, "Different futures", y="reported cases per day, DR")

# %% [markdown]
# ### Was τ₀ estimated?
#
# The text says that $\tau_0$ is sampled, and also that eq. 7e recomputes it for each $f_0$. Either
# would give it an interval of some width, and all four tables print none. So we put each table's
# own $f_0$ and interval through eq. 7e. We also refit Brazil as the text describes it: once with
# $\tau_0$ following $f_0$, which ends on a bound, and once from day 7, the first that the model
# covers.

# %%
for n, p in TABLES.items():
    for end in ["mean", "low", "high"]:
        share = {"f0": ledger.printed(f"table{n}_f0_{end}")}
        value = matching_tau0(p | share, "China" if n < 4 else "Brazil")
        ledger.check(f"tau{n}_{end}", value, note="Eq. 7e, at the table's own f₀.")


def following(unknowns):
    p = table4 | unknowns
    return misses(p | {"tau0": matching_tau0(p)}, brazil)


tied = episim.fit(following, bounds, starts=3, quiet=True)
ledger.check("text_tau0", tied.best["f0"], note=" ".join(tied.notes))
whole = best_fit(table4, bounds, appendix.loc[7:])
ledger.check("text_window", whole["f0"], note="From day 10, it is inside the interval.")
ledger.show("tau4_*", "text_*")

# %% [markdown]
# So $\tau_0$ seems not to have been estimated.
# Table 4's $\tau_0$ is, to all six digits, what eq. 7e gives for a round $f_0$ = 0.31.
# That suggests that it was worked out once, from a first guess, and never moved.

# %%
assert f"{matching_tau0(table4 | {'f0': 0.31}):.5e}" == f"{table4['tau0']:.5e}"

# %% [markdown]
# ### China
#
# The paper does not say which days its exponential was fitted to, so we try every window of four
# days or more in January. Its $\tau_0$ is eq. 7e at the $f_0$ = 0.8 of the earlier study that it
# follows, if $S_0$ is Wuhan's 11 million.


# %%
def china_chi(first, last):
    part = china.loc[first:last]
    fit = optimize.curve_fit(lambda t, a, b: exponential(t, a, b, 1), part.index, part, (0.1, 0.4))
    return fit[0]


windows = {(a, b): china_chi(a, b) for a in range(19, 29) for b in range(a + 3, 32)}
a, b = min(windows, key=lambda w: np.abs(windows[w] / PLACES["China"]["chi"][:2] - 1).sum())
for k, value in enumerate(windows[a, b], 1):
    nearest = f"With χ₃ = 1, the nearest is {value:.5f}, from {a} to {b} January."
    ledger.cannot(f"onset_china_chi{k}", f"The days fitted are not printed. {nearest}")
ledger.cannot("onset_china_chi3", "The days fitted are not printed; it looks chosen, not fitted.")
ledger.check("onset_china_t0", onset(table2, "China")["t0"])
value = matching_tau0(table2 | {"f0": 0.8}, "China")
ledger.check("onset_china_tau0", value, reading="f₀ = 0.8 and S₀ = 11 million", calibrated=True)
ledger.show("onset_china_*")

# %% [markdown]
# The first guesses overshoot, as the paper says, and five parameters follow the whole series
# (its second Fig. 1, and Fig. 5). Our chains for Table 2 mix well, like those of its Fig. 2.

# %%
fig, ((left, right), (trace, bars)) = plots.figure(2, 2, height=2.7)
guessed = solve(table2 | guess, known.index, "China")["CR"]
plots.curve(left, when[: len(known)], guessed, color="P")
plots.curve(right, when, solve(table3, china.index, "China")["CR"], "model, with N = 25", "P")
for ax, data, title in [(left, known, "The first guesses"), (right, china, "Table 3")]:
    plots.dots(ax, date(data.index, "China"), data, "reported")
    plots.label(ax, title, y="cumulative cases")
trace.plot(in_china.posterior["f0"].values[:4, :500].T, linewidth=0.6)
plots.histogram(bars, in_china.posterior["mu"], color="C")
plots.label(trace, "Four chains for Table 2", x="step after burn-in", y="f₀")
plots.label(bars, "The draws of all 32", x="μ (per day)", y="share of draws (%)")

# %%
ledger.check("china_guess", guessed[-1] > known[48], note="With N = 25, and more so with 29.")
assert solve(TABLES[2] | guess, [48], "China")["CR"][0] > guessed[-1]
ledger.cannot("china_acceptance", "It depends on the size of the jumps, which is not printed.")
for name in ["f0", "mu"]:
    ledger.check(f"china_{name}_as_printed", fits[29][name], note="See Table 2's rows for N = 25.")
    lower = bayes.draws(by_hand)[name].mean() < bayes.draws(in_china)[name].mean()
    ledger.check(f"order_{name}", lower, reading="τ₀ is held")

# %% [markdown]
# Of Table 3 we can check $f_0$ and $\mu$, given its durations. For Table 5 we sample around our
# best fit, which under $\sigma$ = 0.5% is far more probable than the late change.

# %%
given = best_fit(table3, bounds, china, "China")
for name in ["f0", "mu", "days_I", "days_U"]:
    for end in ["mean", "low", "high"]:
        claim = f"table3_{name}_{end}"
        if name in given and end == "mean":
            ledger.check(claim, given[name], reading=f"{day25}; τ₀ and both durations are held")
        else:
            ledger.cannot(claim, "The durations' priors are not printed; the data leave a ridge.")
moved = {k: abs(np.log(table3[k] / table2[k])) for k in ["f0", "mu", "tau0", "nu", "eta"]}
ledger.check("table3_moved", max(moved, key=moved.get) == "eta")
better = misfit(table3, china, "China") < misfit(table2, china, "China")
ledger.check("table3_better", better, reading=day25)

# %%
wide = prior | {"f_max": (0, 1), "N_f": (21, 35)}
five = sample(lambda q: bell(misses(table5 | q, brazil), SIGMA), wide, best, scatter=0.01)
enter(5, five, note="Our likelihood peaks elsewhere; the paper's is not printed.")
ledger.check("table5_falls", best["f_max"] < best["f0"], note="It does if the change must be late.")
ledger.check("table5_better", misfit(table5, brazil) < misfit(table4, brazil))
assert late["f_max"] < late["f0"]
assert bell(misses(best, brazil), SIGMA) > bell(misses(late, brazil), SIGMA) + 100
bayes.summary(five)

# %% [markdown]
# ### Dates

# %%
first_case = date(appendix.gt(0).idxmax())
ledger.check("data_first", first_case, note="As in Table A.1. The Ministry dates it a day later.")
ledger.check("data_abstract", first_case, note="The rest of the paper says 25 February.")
assert cases("brazil").gt(0).idxmax() == appendix.gt(0).idxmax() + 1
ledger.show("data_*")

# %% [markdown]
# ### Where everything went
#
# The paper has two of Table 1 and two of Fig. 1.
#
# |In the paper|Here|
# |:-|:-|
# |Eqs. 1 to 6 and 10; first Fig. 1|The model. $DR$ starts at 0, since its starting value is not printed|
# |Eq. 7; Table A.1|The data; Where to start it. The table's deaths are not used|
# |Eqs. 8 and 9; second Table 1|Bayes' rule|
# |First Table 1 (the four estimations)|Tables 2 to 5, below|
# |Table 2; Figs. 3 and 4|A test on China. Our series ends on 24 March, the paper's on 22 or 25 March|
# |Second Fig. 1; Figs. 2 and 5|China, above. Fig. 2 has no panels for $\tau_0$ here, since we hold it|
# |Tables 3 and 5|Five unknowns|
# |Table 4; Fig. 6|Markov chain Monte Carlo; The error model|
# |Figs. 7 to 13|Isolate, or test?; The forecasts, above. Fig. 12 has no band, since our posterior lies elsewhere|
# |Values quoted from Magal and Webb (China's $\tau_0$ and $\mu$; Italy's $\mu$)|Left out: they are another paper's results|
#
# We rebuilt the figures from their captions.
#
# ## The ledger
#
# The count of differences looks worse than it is, because a few causes each touch many rows.
#
# - **Last digits.** Several forecasts miss by one case, and Table 5's by less than 0.1%.
# - **$\tau_0$.** Its twelve numbers are within 1% of eq. 7e, but not equal to it.
# - **Table 5.** Our likelihood peaks elsewhere, so all its estimates and intervals differ.
# - **Scenarios iv and v** divide their cases otherwise than eq. 5 does.
# - **China's $N$** has to be 25.

# %%
ledger.close()

# %% [markdown]
# ## References
#
# - R. M. Cotta, C. P. Naveira-Cotta and P. Magal, *Modelling the COVID-19 epidemics in Brasil:
#   Parametric identification and public health measures influence*, preprint with data to 31 March
#   2020.
# - Z. Liu, P. Magal, O. Seydi and G. Webb, *Biology* 9(3) (2020), 50: the study of unreported cases
#   in Wuhan from which the paper takes its model.
# - The series and their sources are described in `data/README.md`.

# %%
episim.versions()
