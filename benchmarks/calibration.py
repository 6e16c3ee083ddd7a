"""Notebook 3's calibration, and what the same sampler would take on `solve_ivp`."""

import contextlib
import time

import matplotlib
import numpy as np
from measuring import row
from solver import with_scipy

from episim import _course as course
from episim import bayes

if __name__ == "__main__":
    matplotlib.use("agg")
    with contextlib.redirect_stdout(None):
        notebook = course.run_until("03_volpatto_seairpdq", "bayesian_model")
    model, solve, asked = notebook["seairpdq"], notebook["seairpdq"].solve, []

    def spy(p, *args, **options):
        began = time.perf_counter()
        run = solve(p, *args, **options)
        rates = np.column_stack([p[name] for name in ("beta", "omega", "d_I", "d_P")])
        asked.append((rates, time.perf_counter() - began))
        return run

    model.solve = spy
    for place in notebook["PLACES"]:
        asked.clear()
        began = time.perf_counter()
        idata = bayes.sample_smc(notebook["bayesian_model"](place), seed=1)
        total, solving = time.perf_counter() - began, sum(seconds for _, seconds in asked)
        rates, r_hat = np.vstack([rates for rates, _ in asked]), bayes.summary(idata)["r_hat"].max()
        row(
            place, f"{total:.1f} s ({solving:.1f} s solving {len(rates):,} runs), R-hat {r_hat:.3f}"
        )
        if place == "Brazil":
            sample, began = np.random.default_rng(0).choice(rates, 400), time.perf_counter()
            with_scipy(sample, 1e-5)
            projected = total - solving + (time.perf_counter() - began) / 400 * len(rates)
            row("  on solve_ivp, from 400 of those runs", f"{projected / 60:.0f} min")
