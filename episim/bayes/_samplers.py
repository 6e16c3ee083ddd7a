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
from episim.bayes._results import doubts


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
            warnings.filterwarnings("ignore", "The effect of Potentials")
            yield show
    finally:
        log.setLevel(level)


def _checked(idata: Any) -> Any:
    if problem := doubts(idata):
        warn(problem)
    return idata


def sample_smc(
    model: pm.Model, *, particles: int = 400, chains: int = 4, seed: int = 0, stock: bool = False
) -> Any:
    """`pm.sample_smc` with a kernel that moves all particles as one batch, or PyMC's `stock` one.

    The chains are independent, and run one after another. It warns if they disagree.
    """
    stages: list[int] = []
    with _session() as show:

        def report(stage: int, b: float) -> None:
            stages.append(stage)
            bar = "█" * round(20 * b**0.2)
            show(f"Chain {stages.count(1)} of {chains} {bar:·<20} stage {stage}, b = {b:.2g}")

        show("Sampling…")
        idata = pm.sample_smc(
            particles, chains=chains, cores=1, model=model, random_seed=seed, progressbar=False,
            compute_convergence_checks=False, compile_kwargs={"mode": MODE},
            **({} if stock else {"kernel": BatchKernel, "report": report}),
        )  # fmt: skip
        show(f"Sampled {chains} × {particles} particles.")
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
