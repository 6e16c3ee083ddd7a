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
# # 0. Start here: an outbreak in a school
#
# In January 1978 influenza got into an English boarding school of 763 boys. Within two weeks it
# had put hundreds in bed and then died away. Why did it stop?
#
# In twenty minutes you will build a model that answers this, fit it to the school's records, and
# use it to test a number from a real paper. The rest of the course does the same for four papers
# on COVID-19 in Brazil.
#
# > **To run this page**, choose *Run ▸ Run All Cells*, or press Shift+Enter on each cell in turn.
# > The sliders appear once it has run.

# %%
import numpy as np

import episim
from episim import Knob, plots

school = episim.dataset("boarding_school_influenza_1978")
in_bed = school["confined"].to_numpy()

fig, ax = plots.figure()
plots.dots(ax, school.index, in_bed, "recorded")
plots.label(ax, f"At the worst, {in_bed.max()} of 763 boys were in bed", y="boys in bed")

# %% [markdown]
# ## A model in two sentences
#
# Sort the boys into three **compartments**: $S$ are *susceptible* and can still catch it, $I$ are
# *infectious*, and $R$ have *recovered* and are immune. Together they make $N = S + I + R$.
# Two **flows** move them along.
#
# 1. An infectious boy has $\beta$ (beta) contacts a day that are close enough to pass the virus on.
#    Only a share $S/N$ of those he meets can catch it. So $\beta S I / N$ boys a day go from $S$ to
#    $I$.
# 2. Each day a share $\gamma$ (gamma) of the infectious recover, so an illness lasts $1/\gamma$
#    days on average. That takes $\gamma I$ boys a day from $I$ to $R$.
#
# This is the SIR model of Kermack and McKendrick. We declare it by listing its flows.

# %%
sir = episim.Model(
    flows=[("S", "I", "beta * S * I / N"), ("I", "R", "gamma * I")],
    infected=["I"],
    where={"N": "S + I + R"},
)
episim.diagram(sir)

# %% [markdown]
# A compartment changes by what flows in less what flows out, so the same declaration gives the
# differential equations. Time $t$ is in days.

# %%
sir.equations()

# %% [markdown]
# Will an outbreak start at all? One boy infects $\beta S/N$ others a day for $1/\gamma$ days. The
# product is the **reproduction number**, and the model can work it out for itself.

# %%
sir.r0_formula()

# %% [markdown]
# When everyone is susceptible, $S/N = 1$ and this is the *basic* reproduction number
# $R_0 = \beta/\gamma$. Above 1, each case more than replaces itself and the outbreak grows. (It
# shares a letter with the compartment $R$, and nothing else.)
#
# ## Run it
#
# Guess one contact a day and an illness of two days, and start with one sick boy. The first run
# takes a few seconds, because the equations are compiled; later ones are instant.

# %%
start = {"S": 762, "I": 1}
guess = {"beta": 1.0, "gamma": 1 / 2}
run = sir.simulate(guess, start, days=30)
print(f"R0 = {sir.r0(guess, {'S': 763}):.1f}; on day 7, {run['I'].sel(day=7):.0f} boys are ill")

# %% [markdown]
# On day 7, 29 January, the school had far more than that in bed. Can you guess better?
#
# **Predict**, before you touch the sliders: if you raise $\beta$, will the peak come sooner or
# later? And if the illness lasts longer?


# %%
def draw_guess(beta, duration):
    run = sir.simulate({"beta": beta, "gamma": 1 / duration}, start, at=np.linspace(0, 25, 101))
    fig, ax = plots.figure()
    for name, words in {"S": "susceptible", "I": "infectious", "R": "recovered"}.items():
        plots.curve(ax, plots.dates("1978-01-22", run["day"]), run[name], f"{name}, {words}", name)
    plots.dots(ax, school.index, in_bed, "recorded in bed")
    plots.label(ax, f"R₀ = {beta * duration:.1f}", y="boys", ylim=(0, 780))
    return fig


episim.knobs(
    draw_guess,
    beta=Knob("β, close contacts per day", 1.0, 0.2, 3.0, step=0.05),
    duration=Knob("1/γ, days of illness", 2.0, 0.5, 6.0, step=0.1),
)

# %% [markdown]
# ## Let the computer turn the knobs
#
# A **residual** is the model less the record, on one day. **Least squares** looks for the
# parameters that make the sum of the squared residuals smallest. We say what the residuals are and
# where to look. (`solve` is `simulate` without the labels, which is quicker inside a search.)


# %%
def residuals(parameters):
    return sir.solve(parameters, start, days=13)["I"] - in_bed


best = episim.fit(residuals, bounds={"beta": (0.1, 5), "gamma": (0.05, 2)}).best
r0 = sir.r0(best, {"S": 763})
print(f"β = {best['beta']:.2f} a day, illness of {1 / best['gamma']:.1f} days, R0 = {r0:.1f}")

# %% [markdown]
# Now we can say why the outbreak stopped. As $S$ runs down, each case finds fewer boys to infect.
# The reproduction number on day $t$, written $R(t)$, is $R_0 \times S/N$.

# %%
run = sir.simulate(best, start, at=np.linspace(0, 25, 501))
when, rt = plots.dates("1978-01-22", run["day"]), sir.rt(best, run)
turn = int(np.argmax(rt.values < 1))
assert abs(turn - run["I"].argmax("day")) <= 1

fig, (left, right) = plots.figure(2)
plots.curve(left, when, run["I"], "I, infectious", "I")
plots.dots(left, school.index, in_bed, "recorded in bed")
plots.curve(right, when, rt, "R(t)")
plots.mark(right, y=1, color="guide", linestyle="-")
for ax in (left, right):
    plots.mark(ax, "R(t) = 1", x=when[turn])
plots.label(left, "The outbreak turns…", y="boys")
plots.label(right, "…as R(t) falls through 1", y="R(t), new cases per case", ylim=(0, None))

# %%
print(f"At the turn, {run['S'][turn]:.0f} boys had not yet caught it.")
print(f"{run['S'][-1]:.0f} of them never did.")

# %% [markdown]
# The outbreak turned while there were still plenty of boys to infect: just too few for each case to
# find a successor. Most of those then caught it anyway, on the way down.
#
# A good fit does not make a model true. This one takes "in bed" to mean "infectious", though a boy
# in bed meets few others. Keep that kind of doubt at hand in every notebook that follows.
#
# ## Reading a ledger
#
# Each paper in this course comes with a **ledger**: every number that it prints, beside ours. Let
# us try four from the first paper, by Bastos and Cajueiro. Their model is SIR with deaths: a share
# $\rho$ (rho) of those who leave $I$ die, and people leave at the rate $\gamma/(1-\rho)$.

# %%
ledger = episim.Ledger("practice")
brazil = episim.dataset("brazil").loc["2020-03-29"]
ledger.check("fatality", brazil["deaths"] / brazil["confirmed"])

theirs = {"beta": 0.441717, "gamma": 0.150876 / (1 - 0.0292182)}
ledger.check("r0", sir.r0(theirs, {"S": 1}), reading="the six-digit rates of their Table 5")

epidemic = sir.simulate(theirs, {"S": 210_147_124, "I": 1}, days=200)
ledger.check("peak", 100 * epidemic["I"].max() / 210_147_125, note="Notebook 1 finds out why.")

ledger.cannot("r0_low", "The paper does not say how its intervals were made.")
ledger.close()

# %% [markdown]
# We hand over our number, and the ledger works out the verdict.
#
# |Verdict|Meaning|
# |:-|:-|
# |✓ reproduced|Within the printed digits, the paper's own interval, or a tolerance fixed beforehand|
# |≈ reproduced under a reading|The same, but only after a convention or correction that the note states|
# |✗ differs|Outside, by the gap shown. A near miss still differs|
# |? cannot be checked|Something that we would need is missing|
#
# "Differs" is not an accusation. These papers were written in an emergency, and we may be the ones
# who misread. But following up a difference is the quickest way to understand a model.
#
# ## Exercises
#
# Replace `None` with your answer, and run the cell to check it.
#
# ### Exercise 0.1
#
# Suppose that 400 of the 762 healthy boys had been vaccinated, and so started in $R$. With the
# fitted parameters `best`, how many boys are ill at the peak? Run for 60 days.

# %%
answer = None
episim.check("0.1", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
answer = sir.simulate(best, {"S": 362, "I": 1, "R": 400}, days=60)["I"].max()
assert episim.check("0.1", answer)
# Vaccinating about half the school takes away far more than half of the peak.
assert answer < in_bed.max() / 4

# %% [markdown]
# ### Exercise 0.2
#
# What share of the school, between 0 and 1, must be immune so that the outbreak cannot grow at
# all? Use the formula for $R(t)$.

# %%
answer = None
episim.check("0.2", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
# R0 × S/N < 1 needs S/N < 1/R0. The rest must be immune: the herd-immunity threshold.
answer = 1 - 1 / r0
assert episim.check("0.2", answer)

# %% [markdown]
# ### Exercise 0.3
#
# A boy who catches influenza is not infectious at once. Declare a model with a compartment $E$
# (*exposed*) between $S$ and $I$, which boys leave at the rate `sigma * E`. With `sigma` = 1 a day
# and the parameters `best`, on which day does $I$ peak?

# %%
answer = None
episim.check("0.3", answer)
# %% jupyter={"source_hidden": true} tags=["solution"]
# Solution (click to unfold)
seir = episim.Model(
    flows=[("S", "E", "beta * S * I / N"), ("E", "I", "sigma * E"), ("I", "R", "gamma * I")],
    infected=["E", "I"],
    where={"N": "S + E + I + R"},
)
answer = seir.simulate({**best, "sigma": 1}, start, days=40)["I"].idxmax("day")
assert episim.check("0.3", answer)
# The outbreak is slower, yet R0 is the same: a delay changes when a boy infects, not how many.
assert np.isclose(seir.r0({**best, "sigma": 1}, {"S": 763}), r0)

# %% [markdown]
# ## Map of the course
#
# |Notebook|The question|The new tool|
# |:-|:-|:-|
# |[1. Bastos and Cajueiro](01_bastos_sird.ipynb)|How long must distancing last?|Least squares, and what early data cannot tell|
# |[2. Cotta et al.](02_cotta_siru.ipynb)|How many cases go unreported?|Bayes' rule and Markov chain Monte Carlo|
# |[3. Volpatto et al.](03_volpatto_seairpdq.ipynb)|When is it safe to reopen?|Sequential Monte Carlo; sensitivity analysis|
# |[4. Their talk](04_volpatto_talk.ipynb)|How far can a forecast be trusted?|Testing forecasts on later data|
# |[5. Siqueira et al.](05_siqueira_risk.ipynb)|Will intensive care overflow?|Random models, and risk|
# |[6. Your own data](06_your_own_data.ipynb)|What about your town?|Reading real files; honest error models|
#
# Take them in order: each uses the tools of those before it. On Binder, memory is short: choose
# *Kernel ▸ Shut Down All Kernels* before you open the next.
#
# ## References
#
# - "Influenza in a boarding school", *British Medical Journal* 1978, 1:587. The counts were read
#   from its graph by the authors of `kingaa/pompExamples`.
# - W. O. Kermack and A. G. McKendrick, "A contribution to the mathematical theory of epidemics",
#   *Proceedings of the Royal Society A* 115 (1927), 700–721.
# - S. B. Bastos and D. O. Cajueiro, *Modeling and forecasting the early evolution of the Covid-19
#   pandemic in Brazil*, arXiv:2003.14288, manuscript of 16 June 2020.

# %%
episim.versions()
