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
# # 6. Your own data
#
# You have checked four papers. Now it is your town, state or country: is its outbreak growing, what
# comes next, and how sure can you be?
#
# The last question is where the papers are weakest. Three of them fit their models to *running
# totals*, as if each day's total were a fresh measurement. In this notebook you will see why that
# makes a forecast too sure of itself, repair it, and then use the repaired method on any series.
#
# > **In a hurry?** Choose *Run ▸ Run All Cells* and go to [Your turn](#Your-turn). There you can
# > pick a series or upload a file, with no code to edit.
#
# ## Reading a file
#
# Case files come in many shapes, and none is clean. Here is a made-up one, as a Brazilian
# spreadsheet would save it: a title, semicolons, the day first, and a point between thousands.

# %%
import numpy as np
import pandas as pd
from scipy import optimize, stats

import episim
from episim import Knob, plots
from episim.picker import Picker, Window

bulletin = """Boletim municipal
Data;Casos acumulados;Óbitos acumulados
13/05/2020;980;11
14/05/2020;1.040;12
16/05/2020;1.150;15
17/05/2020;1.120;15"""

episim.read_counts(bulletin.encode())  # usually: episim.read_counts("file.csv", region="RJ")

# %% [markdown]
# The reader reports the missing day and the total that fell, and repairs neither. Filling the gap,
# or holding the total at 1,150, would invent data. Our fits will leave such days out.
#
# Now a real series. We fit nine weeks of Brazil's cases, from the day that they passed 100, and
# **hold out** the next two weeks: the fit never sees them, so they can test it.

# %%
cases = episim.dataset("brazil")["confirmed"]
brazil = Window.cut("Brazil", cases, 211_755_721, start="2020-03-14", stop="2020-05-16")
assert cases["2020-03-13"] < 100 <= cases["2020-03-14"]

fig, (left, right) = plots.figure(2)
plots.dots(left, brazil.totals.index, brazil.totals)
plots.dots(right, brazil.new.index, brazil.new)
plots.label(left, "Brazil's running total looks smooth…", y="confirmed cases")
plots.label(right, "…but the same data, day by day, do not", y="new cases a day")

# %% [markdown]
# The smoothness on the left is an illusion: each total is mostly yesterday's total. All the news is
# on the right, where the scatter grows with the count.
#
# ## A model that fits anywhere
#
# We know little about your place, so we assume little. People go from $S$ through $E$ (*exposed*:
# infected, not yet infectious) and $I$ to $R$. Behaviour changes, so we cut the fitted days into
# three equal parts, and give each its own contact rate $\beta$. The last one carries on into the
# forecast, until a scenario multiplies it by `factor` on the day `switch`.

# %%
seir = episim.Model(
    flows=[("S", "E", "beta * S * I / N"), ("E", "I", "sigma * E"), ("I", "R", "gamma * I")],
    infected=["E", "I"],
    where={
        "N": "S + E + I + R",
        "fitted": "beta_1 if t < T / 3 else beta_2 if t < 2 * T / 3 else beta_3",
        "beta": "fitted if t < switch else factor * fitted",
    },
    totals={"C": "f * sigma * E"},
)
episim.diagram(seir)

# %% [markdown]
# |Symbol|Meaning|Value|
# |:-|:-|:-|
# |$\beta_1, \beta_2, \beta_3$|close contacts a day, in each third of the $T$ fitted days|fitted|
# |$c_0$|new confirmed cases a day, on day 0|fitted|
# |$1/\sigma$|days from infection to being infectious|3, assumed|
# |$1/\gamma$|days of being infectious|4, assumed|
# |$f$|share of infections that are confirmed, and so counted in $C$|20%, assumed|
#
# The assumed values are round guesses for COVID-19 in 2020, which case counts alone cannot settle.
# Change the two durations for another disease. Deaths are not modelled.
#
# The function below gives the expected new cases on each day, $\mu_t$ (mu): a count, and not
# the rate that notebooks 2 and 3 call $\mu$. Each row of `theta`
# holds the logarithms of $c_0$, $\beta_1$, $\beta_2$, $\beta_3$ and a noise level that we meet
# next. Logarithms keep all five positive.

# %%
LATENT, INFECTIOUS = 3, 4  # days


def setting(theta, window, factor=1, delay=0):
    c_0, beta_1, beta_2, beta_3, _ = np.exp(theta).T
    rates = {"beta_1": beta_1, "beta_2": beta_2, "beta_3": beta_3, "f": window.reported}
    rates |= {"sigma": 1 / LATENT, "gamma": 1 / INFECTIOUS, "T": window.days}
    rates |= {"factor": factor, "switch": window.days + delay}
    # On day 0, E and I hold 3 and 4 days' infections. Earlier cases are immune.
    daily, immune = c_0 / window.reported, window.totals.iloc[0] / window.reported
    start = {"E": LATENT * daily, "I": INFECTIOUS * daily, "R": immune}
    return rates, {"S": np.maximum(window.population - sum(start.values()), 0), **start}


def expected(theta, window, days, **scenario):
    run = seir.solve(*setting(theta, window, **scenario), days=days, only=["C"], errors="nan")
    return np.maximum(np.diff(run["C"]), 1e-9)  # never 0, which would make one case impossible


# %% [markdown]
# ## Two stories about the errors
#
# A likelihood (notebook 2) is a story about how the data stray from the model.
#
# **The papers' story.** Each day's *total* is the model's total plus a fresh Gaussian error with
# standard deviation $s$. Volpatto et al. say just this, and least squares on totals assumes it
# silently. But if a laboratory clears a backlog on Monday, those cases are still in the total on
# Tuesday, and for ever after. One accident is counted as evidence again and again.
#
# Each story needs three things: its log-likelihood, its residuals in standard deviations, and a way
# to imagine the totals of the held-out days.


# %%
class Gaussian:
    name, style = "Gaussian on totals", plots.SCENARIOS[1]

    def log_likelihood(mu, s, window):
        totals = window.totals.to_numpy()
        each_day = stats.norm.logpdf(totals[1:], totals[0] + mu.cumsum(axis=-1), s)
        return each_day[:, ~np.isnan(totals[1:])].sum(axis=-1)

    def residuals(mu, s, window):
        return (window.totals.iloc[1:] - window.totals.iloc[0] - mu.cumsum()) / s

    def later_totals(mu, s, window, rng):
        return rng.normal(window.totals.iloc[0] + mu.cumsum(axis=-1), s)[:, window.days :]


# %% [markdown]
# **The repair.** Put the error where it arises, in each day's *new* cases. If cases were reported
# one by one, independently, that count would be Poisson, with variance $\mu_t$. Real reports come
# in clumps. The **negative binomial** is a Poisson count whose mean itself wobbles from day to day,
# by a share $s$:
#
# $$\text{variance} = \mu_t + (s\,\mu_t)^2.$$
#
# The first term rules in a small town, and the second in a country, where $s = 0.3$ means that a
# day is typically 30% off. (Textbooks often give $k = 1/s^2$ instead.) It yields whole numbers,
# never negative, so `window.new` leaves out any day on which the total fell.


# %%
def negative_binomial(mu, s):
    return 1 / s**2, 1 / (1 + s**2 * mu)  # the n and p that SciPy and NumPy ask for


class NegativeBinomial:
    name, style = "negative binomial on new cases", plots.SCENARIOS[0]

    def log_likelihood(mu, s, window):
        new = window.new.to_numpy()
        seen = ~np.isnan(new)
        return stats.nbinom.logpmf(new[seen], *negative_binomial(mu[:, seen], s)).sum(axis=-1)

    def residuals(mu, s, window):
        return (window.new - mu) / np.sqrt(mu + (s * mu) ** 2)

    def later_totals(mu, s, window, rng):
        new = rng.negative_binomial(*negative_binomial(mu[:, window.days :], s))
        return window.totals.iloc[-1] + new.cumsum(axis=-1)


# %% [markdown]
# ## Fitting in a blink
#
# The priors are broad normal distributions on the logarithms. The one for $\beta$ allows a basic
# reproduction number $\beta/\gamma$ from about 0.3 to 5. Those for $c_0$ and $s$ borrow only their
# order of size from the data. The **loss** is minus the logarithm of the posterior.


# %%
def prior(story, window):
    first_week, beta = window.new.dropna().iloc[:7].mean() + 0.5, 1.2 / INFECTIOUS
    s, s_width = (0.3, 1) if story is NegativeBinomial else (window.new.mean(), 2)
    return np.log([first_week, beta, beta, beta, s]), np.array([2, 0.7, 0.7, 0.7, s_width])


def loss(theta, story, window, centre, width):
    mu, s = expected(theta, window, window.days), np.exp(theta[:, 4:])
    value = 0.5 * (((theta - centre) / width) ** 2).sum(axis=1) - story.log_likelihood(
        mu, s, window
    )
    return np.nan_to_num(value, nan=1e30, posinf=1e30)  # a run that fails is a very bad fit


# %% [markdown]
# We could hand this posterior to the samplers of notebooks 2 and 3, but we want a new fit at every
# click, so we take a short cut. Near its lowest point a smooth loss is a parabola, and
# $e^{-\text{parabola}}$ is a normal distribution. So find the lowest point, measure the second
# derivatives there, and draw from the normal whose covariance is their inverse: a sharp valley
# gives a narrow posterior. This is the **Laplace approximation**. It cannot see a second valley,
# so we shall test it before the end.


# %%
def fit(story, window, draws=1000):
    """The best theta, and draws from the posterior around it."""
    centre, width = prior(story, window)
    h, nudges = 1e-4, 1e-4 * np.vstack([np.eye(5), -np.eye(5)])  # each parameter up, then down

    def value(theta):
        return loss(theta.reshape(-1, 5), story, window, centre, width).reshape(theta.shape[:-1])

    def slope(theta):
        values = value(theta[..., None, :] + nudges)
        return (values[..., :5] - values[..., 5:]) / (2 * h)

    def bend(theta):
        slopes = slope(theta + nudges)
        return (slopes[:5] - slopes[5:]) / (2 * h)

    start = centre.copy()
    if story is Gaussian:  # its valley is narrow, so start from the other story's curve
        start[:4] = fit(NegativeBinomial, window, 1)[0][:4]
    end = optimize.minimize(value, start, jac=slope, hess=bend, method="trust-exact", tol=0.01)
    if np.linalg.eigvalsh(end.hess)[0] <= 0 or end.jac @ np.linalg.solve(end.hess, end.jac) > 0.01:
        raise ValueError("The search found no clear best fit. Try a shorter window, of one wave.")
    rng, covariance = np.random.default_rng(6), np.linalg.inv(end.hess)
    return end.x, rng.multivariate_normal(end.x, covariance, draws, method="cholesky")


# %% [markdown]
# Fit Brazil both ways, and ask each fit for the reproduction number $R(t)$ on the last fitted day.


# %%
def last_rt(theta, window):
    rates, start = setting(theta, window)
    return seir.rt(rates, seir.simulate(rates, start, at=[window.days])).to_numpy()[..., 0]


stories = [Gaussian, NegativeBinomial]
fits = {story: fit(story, brazil) for story in stories}
for story, (_, draws) in fits.items():
    low, middle, high = episim.interval(last_rt(draws, brazil))
    print(f"{story.name:>30}: R(t) = {middle:.2f}, 95% interval {low:.2f} to {high:.2f}")

# %% [markdown]
# The two roughly agree, but the papers' story claims several times the precision, from the same
# data. Which should we believe?
#
# ## First test: the residuals
#
# Both stories say that each day's error is independent of the last, so the residuals should look
# like static. Their **autocorrelation**, the correlation of each day's with the next day's, should
# be near 0.


# %%
def residuals(story, best, window):
    return story.residuals(expected(best, window, window.days), np.exp(best[4]), window)


fig, axes = plots.figure(2, sharey=True)
memory = {}
for ax, story in zip(axes, stories, strict=True):
    z = residuals(story, fits[story][0], brazil)
    memory[story] = z.autocorr()
    plots.mark(ax, y=0, linestyle="-", color="guide")
    ax.vlines(z.index, 0, z, color=story.style["color"], linewidth=3)
    title = f"{story.name[0].upper()}{story.name[1:]}\nautocorrelation {memory[story]:.2f}"
    plots.label(ax, title, y="residual, in standard deviations" * (story is Gaussian))

widths = {story: np.ptp(episim.interval(last_rt(fits[story][1], brazil))) for story in stories}
assert widths[NegativeBinomial] > 3 * widths[Gaussian]
assert 0 < memory[NegativeBinomial] < 0.6 * memory[Gaussian]

# %% [markdown]
# On the left the residuals come in runs, and swell as the epidemic grows: they are neither
# independent nor of one size. On the right they are of one size, and remember much less. What is
# left has a rhythm, which Exercise 6.2 tracks down.
#
# ## Second test: the held-out weeks
#
# A forecast band must allow for both the uncertain parameters and the errors still to come. So we
# run each posterior draw forward, and add errors by its own story. **Coverage** is the share of
# held-out totals that fall inside the 95% band.


# %%
def forecast(story, draws, window):
    """Imagined totals for the held-out days, as [draw, day]."""
    mu = expected(draws, window, window.days + len(window.later))
    return story.later_totals(mu, np.exp(draws[:, 4:]), window, np.random.default_rng(7))


def coverage(totals, window):
    low, _, high = episim.interval(totals)
    return window.later.between(low, high)[window.later.notna()].mean()


# %%
def draw_forecasts(ax, forecasts, window):
    before = window.totals.iloc[-1]
    for story, totals in forecasts.items():
        plots.curve(ax, window.later.index, totals - before, story.name, **story.style)
    plots.dots(ax, window.later.index, window.later - before, "held out", markerfacecolor="black")


forecasts = {story: forecast(story, fits[story][1], brazil) for story in stories}
gaussian, repaired = (coverage(forecasts[story], brazil) for story in stories)
assert gaussian < 0.5 and repaired > 0.9

fig, ax = plots.figure()
draw_forecasts(ax, forecasts, brazil)
title = (
    f"The Gaussian band holds {gaussian:.0%} of the later totals, the repaired one {repaired:.0%}"
)
plots.label(ax, title, y="cases since the last fitted day")

# %% [markdown]
# Here the repaired forecast is no closer. But it is *honest*: its band has room for what came.
# One window could be luck, so [we shall try many](#Can-the-bands-be-trusted?).
#
# ## What if?
#
# From here on we use the negative binomial. A scenario changes the contact rate some days after the
# last fitted day. We run the same posterior draws with and without the change, so that each draw
# gives its own difference. The bands show the expected cases, without the daily noise. On this log
# scale, steady growth or decline is a straight line.
#
# **Predict:** contacts fall by 40%. If that comes two weeks later, do the next eight weeks bring a
# few more cases, or over twice as many?


# %%
def scenarios(draws, window, weeks=8):
    days = window.days + 7 * weeks
    when = plots.dates(window.totals.index[0], np.arange(window.days + 1, days + 1))
    unchanged = expected(draws[:400], window, days)[:, window.days :]

    def draw(change, delay):
        changed = expected(draws[:400], window, days, factor=1 + change / 100, delay=delay)
        changed = changed[:, window.days :]
        low, middle, high = episim.interval(100 * (changed.sum(axis=1) / unchanged.sum(axis=1) - 1))
        fig, ax = plots.figure()
        plots.dots(ax, window.new.index[-28:], window.new.iloc[-28:], "used in the fit")
        plots.curve(ax, when, unchanged, "contacts stay as they are", **plots.SCENARIOS[0])
        plots.curve(ax, when, changed, "contacts change", **plots.SCENARIOS[2])
        title = f"{middle:+.0f}% cases in {weeks} weeks (95% interval {low:+.0f}% to {high:+.0f}%)"
        title = f"{window.title}: {title.replace('-', '−')}"
        floor = max(0.1, min(window.new.iloc[-28:].min(), changed.min(), unchanged.min()) / 2)
        plots.label(ax, title, y="new cases a day (log scale)", log=True, ylim=(floor, None))
        return fig

    change = Knob("Change in contacts (%)", -40, -80, 60, step=5)
    return episim.knobs(draw, change=change, delay=Knob("Days until it starts", 0, 0, 42))


scenarios(fits[NegativeBinomial][1], brazil)

# %%
best = fits[NegativeBinomial][0]
now, late = (expected(best, brazil, brazil.days + 56, factor=0.6, delay=d)[-56:] for d in (0, 14))
print(f"Waiting two weeks brings {late.sum() / now.sum():.1f} times as many cases.")
assert late.sum() > 2 * now.sum()

# %% [markdown]
# While the outbreak grows, a delay multiplies everything that follows. Remember what a scenario is,
# though: what the *model* does. Nothing in these data says which measures would cut contacts by 40%.
#
# ## Your turn
#
# A tool for any data must be able to say no. The first function below refuses a window that cannot
# support a fit. The second puts the two tests into words. Their thresholds are rules of thumb.


# %%
def refuse_if_hopeless(window):
    usable, count = window.new.count(), window.new.sum()
    if usable < 21:
        raise ValueError(f"A fit needs new cases for 21 days or more; this window has {usable}.")
    if count < 50:
        raise ValueError(
            f"There are only {count:.0f} new cases in this window, and a fit needs 50. "
            "With so few, chance rules: use a random model, like that of notebook 5."
        )
    if (infected := window.totals.max() / window.reported) >= window.population:
        raise ValueError(
            f"If {window.reported:.0%} of infections are reported, there were {infected:,.0f}: "
            "more than the population. Raise the population, or the share reported."
        )


# %%
def verdict(best, draws, totals, window):
    low, _, high = episim.interval(totals[:, -1] - window.totals.iloc[-1])
    came = window.later.iloc[-1] - window.totals.iloc[-1]
    z = residuals(NegativeBinomial, best, window)
    z -= z.groupby(z.index.day_of_week).transform("mean")  # a weekly rhythm is not a wave
    faults = {
        "The model does not fit: the residuals come in waves that three contact rates cannot "
        "follow. Try a shorter window.": z.autocorr() > 0.5,
        "The forecast missed: contacts or testing changed, or the last third of the window is too "
        "long to have one contact rate.": not low <= came <= high,
        "The forecast spans over a factor of ten, so it says little.": high > 10 * max(low, 1),
        "The counts are very erratic, as if reported in batches.": np.exp(best[4]) > 1,
    }
    found = [f"✗ {words}" for words, is_so in faults.items() if is_so]
    yield from found or ["✓ The residuals show no long waves, and the forecast held."]
    yield f"The held-out days brought {came:,.0f} cases; we forecast {low:,.0f} to {high:,.0f}."

    low, middle, high = episim.interval(last_rt(draws, window))
    trend = "growing" if low > 1 else "shrinking" if high < 1 else "the trend is unclear"
    yield f"On the last fitted day R(t) = {middle:.2f} ({low:.2f} to {high:.2f}): {trend}."


# %%
def analyse(window):
    """Fit both stories. Return a figure, the verdict in words, and the scenario sliders."""
    refuse_if_hopeless(window)
    fits = {story: fit(story, window) for story in stories}
    forecasts = {story: forecast(story, fits[story][1], window) for story in stories}
    best, draws = fits[NegativeBinomial]
    mu, s = expected(draws, window, window.days), np.exp(draws[:, 4:])
    new = np.random.default_rng(8).negative_binomial(*negative_binomial(mu, s))

    fig, (left, right) = plots.figure(2)
    plots.curve(left, window.new.index, new, **NegativeBinomial.style)
    plots.dots(left, window.new.index, window.new, "used in the fit")
    draw_forecasts(right, forecasts, window)
    plots.label(left, f"{window.title}: the fit", y="new cases a day")
    plots.label(right, "The held-out check", y="cases since the last fitted day")
    words = verdict(best, draws, forecasts[NegativeBinomial], window)
    return [fig, *words, scenarios(draws, window)]


# %% [markdown]
# Choose a series, give a path, or upload a file; everything below the form follows. A CSV or xlsx
# file with the columns `date` and `confirmed` (the running total) is enough. So are the files of
# Brazil's Ministry of Health, Brasil.IO, Johns Hopkins, Our World in Data, the WHO and the ECDC, as
# they come. For a large file, drag it into JupyterLab's file list and type its name as the path.
# After *Run All Cells*, the form answers once the last cell has finished.
#
# Try moving the last day to fit. Can you find a date from which the forecast fails? What happened
# there in the next two weeks? In a cell of your own, `picker.window` is the current choice.

# %%
picker = Picker(analyse)
picker

# %% [markdown]
# ## From a village to a country
#
# No town's records ship with the course, so we **simulate** some. In these made-up places each
# infection, recovery and report is a throw of the dice, four times a day, and $R_0$ drops from 2 to
# 0.9 on day 35. The model that we fit knows about neither the dice nor the date.


# %%
def simulated_place(name, people, first_cases, seed):
    rng, dt = np.random.default_rng(seed), 1 / 4
    S, E, I, confirmed = people - first_cases, 0, first_cases, [0]
    for t in np.arange(0, 77, dt):
        beta = (2 if t < 35 else 0.9) / INFECTIOUS
        chances = dt * np.array([beta * I / people, 1 / LATENT, 1 / INFECTIOUS])
        infected, ill, recovered = rng.binomial([S, E, I], chances)
        S, E, I = S - infected, E + infected - ill, I + ill - recovered
        confirmed.append(confirmed[-1] + rng.binomial(ill, 0.2))
        if t == 63:
            print(f"{name}: the true R(t) on the last fitted day is {0.9 * S / people:.2f}.")
    totals = pd.Series(confirmed[::4], pd.date_range("2020-05-01", periods=78), float)
    return Window.cut(name, totals, people, "2020-05-01", "2020-07-03")


def report(window):
    try:
        _, *words, _ = analyse(window)
    except ValueError as reason:
        words = [f"✗ {reason}"]
    print(*words, sep="\n")
    return " ".join(words)


# %%
town = simulated_place("Simulated town of 8,000", 8000, first_cases=20, seed=1)
said = report(town)
assert "✓" in said and "shrinking." in said
assert (
    episim.interval(forecast(Gaussian, fit(Gaussian, town)[1], town))[0, 0] < town.totals.iloc[-1]
)

# %% [markdown]
# That is enough to see that the outbreak has turned. Notice the Gaussian band, though: it starts
# below zero, as if cases could be taken back. A village is another matter.

# %%
said = report(simulated_place("Simulated village of 300", 300, first_cases=5, seed=1))
assert "a fit needs 50" in said

# %% [markdown]
# A country has cases to spare, and nine weeks of Brazil fitted well. Its danger is the opposite
# one: asking a simple model to cover too much. Here is a whole year.

# %%
said = report(Window.cut("Brazil", cases, 211_755_721, "2020-03-14", "2021-03-14"))
assert "does not fit" in said

# %% [markdown]
# Three contact rates cannot follow a year of closing, reopening and new variants, and the residuals
# say so. When the model does not fit, its $R(t)$ and its scenarios mean little, however narrow
# their intervals.
#
# ## Can the bands be trusted?
#
# A 95% interval makes a promise: to hold the truth 95 times in 100. We test it twice.
#
# First, where we know the truth. We simulate 40 series from the model fitted to Brazil, with
# negative binomial noise, and refit each. This is the repaired story's home ground, so a failure
# would expose the Laplace approximation or our code.

# %%
truth, rng = fits[NegativeBinomial][0], np.random.default_rng(9)
mu, true_rt = expected(truth, brazil, brazil.days), last_rt(truth, brazil)
intervals = {story: [] for story in stories}
for _ in range(40):
    new = rng.negative_binomial(*negative_binomial(mu, np.exp(truth[4])))
    totals = pd.Series(np.cumsum([brazil.totals.iloc[0], *new]), brazil.totals.index, float)
    window = Window("simulated", totals, brazil.later, brazil.population, brazil.reported)
    for story in stories:
        intervals[story].append(episim.interval(last_rt(fit(story, window, 400)[1], window)))

# %%
fig, axes = plots.figure(2, sharey=True)
held = {}
for ax, story in zip(axes, stories, strict=True):
    low, _, high = np.transpose(intervals[story])
    held[story] = np.sum((low <= true_rt) & (true_rt <= high))
    ax.vlines(np.arange(1, 41), low, high, color=story.style["color"], linewidth=2.5)
    plots.mark(ax, "the true value", y=true_rt, color="black")
    title = f"{story.name[0].upper()}{story.name[1:]}\n{held[story]} of 40 intervals hold the truth"
    plots.label(ax, title, y="R(t), 95% interval" * (story is Gaussian), x="simulated series")
assert held[Gaussian] < 20 and held[NegativeBinomial] >= 35

# %% [markdown]
# The repaired intervals keep their promise, near enough: we expected 38. The Gaussian ones are
# confident and, more often than not, wrong.
#
# Second, in the real world, where the model itself is wrong. We slide a nine-week window along
# Brazil's series and Rio de Janeiro's, three weeks at a time, and score every forecast.

# %%
rio = episim.dataset("rio_de_janeiro_state")["confirmed"]
people = episim.dataset("brazil_population")["population"]
scores = []
for place, series, code in [("Brazil", cases, "BR"), ("Rio de Janeiro", rio, "BR-RJ")]:
    for start in series.index[series >= 100][:-77:21]:  # 77 days: 9 weeks, and 2 held out
        window = Window.cut(place, series, people[code], start, start + pd.Timedelta(weeks=9))
        came = window.later.iloc[-1] - window.totals.iloc[-1]
        for story in stories:
            totals = forecast(story, fit(story, window)[1], window)
            low, middle, high = episim.interval(totals[:, -1])
            miss = abs(middle - window.later.iloc[-1])
            scores.append([story.name, coverage(totals, window), (high - low) / came, miss / came])

scores = pd.DataFrame(scores, columns=["errors", "coverage", "width of band", "miss"])
table = scores.groupby("errors").agg(
    {"coverage": "mean", "width of band": "median", "miss": "median"}
)
assert 0.4 < table["coverage"].iloc[0] < 0.6 and table["coverage"].iloc[1] > 0.85
print(
    f"{len(scores) // 2} windows. Width and miss are medians, as shares of the fortnight's cases."
)
table.map("{:.0%}".format).rename_axis(None)

# %% [markdown]
# The papers' kind of band misses about half of the later totals. The repair comes near its promise,
# and pays with a far wider band: it forecasts no better, but it knows how little it knows. Even so,
# it assumes that contacts will stay as they were, and no story about errors can foresee a lockdown
# or a new variant. Give every forecast with that condition attached.
#
# ## Exercises
#
# Replace `None` with your answer, and run the cell to check it.
#
# ### Exercise 6.1
#
# Suppose that reports were Poisson. On a day with 10,000 expected cases, the standard deviation
# would be 100. What is it under the negative binomial fitted to Brazil? The fitted $s$ is
# `np.exp(fits[NegativeBinomial][0][4])`.

# %%
answer = None
episim.check("6.1", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
s = np.exp(fits[NegativeBinomial][0][4])
answer = np.sqrt(10_000 + (s * 10_000) ** 2)
assert episim.check("6.1", answer)
# Over 25 times Poisson's. A Poisson likelihood would be far too sure of itself as well.
assert answer > 25 * 100

# %% [markdown]
# ### Exercise 6.2
#
# Brazil's negative binomial residuals have a rhythm. Average them by day of the week: on which day
# are the reports lowest? Answer with its name. (`z.index.day_name()` gives the names for a series
# `z`.) Are there really fewer infections on that day?

# %%
answer = None
episim.check("6.2", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
z = residuals(NegativeBinomial, fits[NegativeBinomial][0], brazil)
answer = z.groupby(z.index.day_name()).mean().idxmin()
assert episim.check("6.2", answer)
# More likely it is the weekend's closed offices: these are dates of report, not of infection.
# Our s counts the rhythm as noise. A factor for each weekday would explain it, and lower s.

# %% [markdown]
# ### Exercise 6.3
#
# We assumed that 20% of infections are reported. Refit Brazil with `reported=0.05` in `Window.cut`,
# and run both best fits for a year with `expected`. How many times higher is the peak of daily
# cases under 20% than under 5%? Could the nine weeks of data have told the two apart?

# %%
answer = None
episim.check("6.3", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
few = Window.cut("Brazil", cases, 211_755_721, "2020-03-14", "2020-05-16", reported=0.05)
usual, other = (expected(fit(NegativeBinomial, w)[0], w, 365) for w in (brazil, few))
answer = usual.max() / other.max()
assert episim.check("6.3", answer)
# No: on the fitted days the two curves are within 2%. While nearly everyone is susceptible, cases
# cannot reveal f. Yet f sets when the susceptible run out, so it rules any long forecast.
assert np.allclose(usual[: brazil.days], other[: brazil.days], rtol=0.02)

# %% [markdown]
# ### A project
#
# Find the case file of a place that you know, and fit it above. Write one paragraph for its mayor:
# whether the outbreak was growing, what the next two weeks would bring, and what would have to stay
# true for that to hold. Then say whether it did.
#
# ## References
#
# This notebook checks no paper, so it has no ledger. Brazil's and Rio's counts are the Ministry of
# Health's; Italy's and South Korea's are from Johns Hopkins CSSE (CC BY 4.0); China's are its
# National Health Commission's. `data/README.md` gives the routes and the terms.

# %%
episim.versions()
