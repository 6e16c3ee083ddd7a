"""Run PyMC's samplers in this process, seeded, and without waiting for a C compiler."""

import contextlib
import logging
import sys
import warnings
from collections.abc import Callable, Iterator
from typing import Any

import numpy as np
import pymc as pm
import pytensor
from IPython import get_ipython
from IPython.display import Pretty, display

from episim._errors import warn
from episim.bayes._kernel import BatchKernel
from episim.bayes._numpy_mode import MODE
from episim.bayes._results import doubts, without_stats

LOST = np.log(1e6)  # a chain is lost if its hill weighs this much less than another's, in logs


@contextlib.contextmanager
def _session() -> Iterator[Callable[[str], None]]:
    """Evaluate graphs with NumPy, hush PyMC's log, and give one line to show progress on."""
    line = display(Pretty("Starting…"), display_id=True) if get_ipython() else None

    def show(text: str) -> None:
        if line:
            line.update(Pretty(text))
        elif sys.stderr.isatty():
            print(text, end="\x1b[K\r", file=sys.stderr)

    log = logging.getLogger("pymc")
    level = log.level
    log.setLevel(logging.ERROR)
    try:
        with (
            pytensor.config.change_flags(mode="FAST_COMPILE", cxx=""),
            np.errstate(all="ignore"),
            warnings.catch_warnings(),
        ):
            warnings.filterwarnings("ignore", "The effect of Potentials|More chains")
            yield show
    finally:
        log.setLevel(level)


def _checked(idata: Any) -> Any:
    if problem := doubts(idata):
        warn(problem)
    return idata


def sample_smc(
    model: pm.Model, *, particles: int = 300, chains: int = 4, seed: int = 0, stock: bool = False
) -> Any:
    """`pm.sample_smc` with a kernel that moves all particles as one batch, or PyMC's `stock` one.

    The chains are independent, and run one after another. One that ends on a hill with under a
    millionth of the weight of another's is run afresh, and counted in `posterior.attrs["reruns"]`.
    If the chains still disagree, it warns.
    """
    hills: list[float] = []
    with _session() as show:

        def report(stage: int, b: float, log_weight: float) -> None:
            if stage > 1:
                hills.pop()  # keep only each chain's latest
            hills.append(log_weight)
            which = f"Chain {len(hills)} of {chains}" if len(hills) <= chains else "Rerun"
            show(f"{which} {'█' * round(20 * b**0.2):·<20} stage {stage}, b = {b:.2g}")

        def run(count: int, seed: int) -> Any:
            return pm.sample_smc(
                particles, chains=count, cores=1, model=model, random_seed=seed, progressbar=False,
                compute_convergence_checks=False, compile_kwargs={"mode": MODE},
                **({} if stock else {"kernel": BatchKernel, "report": report}),
            )  # fmt: skip

        show("Sampling…")
        idata, reruns = run(chains, seed), 0
        weights, seeds = np.array(hills), np.random.default_rng(seed)
        while not stock and np.ptp(weights) > LOST and reruns < 4 * chains:
            fresh, lost = run(1, int(seeds.integers(2**31))).posterior, weights.argmin()
            for name, values in fresh.data_vars.items():
                idata.posterior[name].values[lost] = values[0]
            weights[lost], reruns = hills[-1], reruns + 1
        idata.posterior.attrs["reruns"] = reruns
        again = f" Chains run again after ending on a lower hill: {reruns}." * bool(reruns)
        show(f"Sampled {chains} × {particles} particles.{again}")
    idata = without_stats(idata)  # ragged lists, which ArviZ can neither use nor save
    return idata if stock else _checked(idata)


def sample_mcmc(
    model: pm.Model,
    *,
    draws: int = 2000,
    tune: int = 1000,
    chains: int = 4,
    seed: int = 0,
    start: dict[str, float] | None = None,
) -> Any:
    """`pm.sample` with DEMetropolisZ, which needs no gradients. It warns if the chains disagree."""
    with _session() as show, model:

        def report(trace: Any, draw: Any) -> None:
            if draw.draw_idx % 250 == 0:
                show(f"Chain {draw.chain + 1} of {chains}, step {draw.draw_idx} of {tune + draws}")

        step = pm.DEMetropolisZ(compile_kwargs={"mode": MODE})
        idata = pm.sample(
            draws, tune=tune, chains=chains, cores=1, step=step, initvals=start,
            random_seed=seed, progressbar=False, compute_convergence_checks=False, callback=report,
        )  # fmt: skip
        show(f"Sampled {chains} × {draws} draws, after {tune} steps of tuning.")
    return _checked(idata)
