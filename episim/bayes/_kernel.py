"""A kernel for PyMC's SMC that moves all particles as one batch.

It departs from the stock kernel in three ways, and none changes the posterior that it aims at.

1. A parameter with a bounded prior starts spread over many powers of ten, since a flat prior puts
   almost no particle near a value a thousand times below its upper bound. Tempering then leads
   from that start q to the posterior: stage b aims at q^(1-b) × (prior × likelihood)^b.
2. A particle jumps by the difference of two others (differential evolution; ter Braak 2006), so
   that jumps take the size and tilt of the cloud. Jumps alternate between the log scale and the
   parameters' own, because a ridge that curves in one is often straight in the other.
3. The model is evaluated for all particles in one call.
"""

from collections.abc import Callable
from typing import Any

import numpy as np
import pymc as pm
import pytensor.tensor as pt
from pymc.smc.kernels import SMC_KERNEL
from pytensor.graph.replace import vectorize_graph
from scipy.optimize import brentq
from scipy.special import expit, log_expit, logit, softmax

from episim.bayes._numpy_mode import MODE

START = -5.0, 3.5  # mean and deviation in log-odds: 95% start above 2e-5 of their range
MEMORY = 0.6, 0.1  # sweep until the cloud's correlation with its past is this low; and at the end
SWEEPS = 12, 200  # or this many times
STAGES = 300
JUMPS = 1.45, 1, 0.5, 0.15  # relative to the best size for a bell curve; the first hops hills


class BatchKernel(SMC_KERNEL):
    """In PyMC's terms, `prior_logp` is log q, and `likelihood_logp` is log(posterior / q)."""

    stats_dtypes_shapes: dict[str, Any] = {"beta": (float, [])}

    def __init__(self, *args: Any, report: Callable[..., None], **options: Any) -> None:
        super().__init__(*args, **options)
        model = pm.modelcontext(options.get("model"))
        if model.discrete_value_vars:
            raise ValueError(f"{model.discrete_value_vars[0].name} is discrete: use pm.sample_smc")
        cloud, columns, bounded = pt.matrix("cloud"), {}, list[bool]()
        for variable in self.variables:
            shape, size = self.var_info[variable.name]
            part = cloud[:, len(bounded) : len(bounded) + size]
            columns[variable] = part.reshape((-1, *shape)) if shape else part[:, 0]
            rv = model.values_to_rvs[variable]
            transform = model.rvs_to_transforms[rv]
            bounded += [isinstance(rv.owner.op, pm.Uniform) and transform is not None] * size
        logp = pm.pytensorf.rewrite_pregrad(model.logp())
        self.logp = pm.pytensorf.compile([cloud], vectorize_graph(logp, columns), mode=MODE)
        self.bounded, self.report = np.array(bounded), report

    def _initialize_kernel(self) -> None:
        self.centre, self.spread = (np.full(len(self.bounded), value) for value in START)
        if not self.bounded.all():  # the others start a little wider than their priors
            prior = self.initialize_population()
            cloud = np.column_stack([prior[v.name].reshape(self.draws, -1) for v in self.variables])
            self.centre = np.where(self.bounded, self.centre, cloud.mean(axis=0))
            self.spread = np.where(self.bounded, self.spread, 1.2 * cloud.std(axis=0))
        cloud = self.rng.normal(self.centre, self.spread, (self.draws, len(self.centre)))
        self.tempered_posterior = cloud
        self.prior_logp, self.likelihood_logp = self._score(cloud)
        if np.isfinite(self.likelihood_logp).sum() < 10:
            raise ValueError("the data are impossible at nearly every draw: check model and priors")

    def _score(self, cloud: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        start = -0.5 * (((cloud - self.centre) / self.spread) ** 2).sum(axis=1)
        with np.errstate(all="ignore"):
            rest = self.logp(cloud) - start
        return start, np.where(np.isfinite(rest), rest, -np.inf)

    def update_beta_and_weights(self) -> None:
        """Raise b until the weights leave half the particles' worth of information."""
        self.iteration += 1
        if self.iteration > STAGES:
            raise RuntimeError(f"the sampler is stuck at b = {self.beta:.3g} after {STAGES} stages")
        gain = self.likelihood_logp - self.likelihood_logp.max()
        wanted = np.log(self.threshold * np.isfinite(gain).sum())

        def surplus(log_rise: float) -> float:
            weights = np.exp(np.exp(log_rise) * gain)
            return np.log(weights.sum() ** 2 / (weights**2).sum()) - wanted

        rest = np.log(1 - self.beta)
        rise = rest if surplus(rest) >= 0 else brentq(surplus, -700, rest, xtol=1e-3)
        self.beta: float = 1.0 if rise == rest else self.beta + np.exp(rise)
        self.weights = softmax(np.exp(rise) * gain)

    def mutate(self) -> None:
        """Metropolis sweeps, until the particles have forgotten where the stage found them."""
        cloud, last = self.tempered_posterior, int(self.beta == 1)
        past = _standard(cloud)
        for sweep in range(SWEEPS[last]):
            proposal, odds = self._propose(cloud, own_scale=sweep % 2 == 1)
            start, rest = self._score(proposal)
            odds += start - self.prior_logp + self.beta * (rest - self.likelihood_logp)
            accept = np.log(self.rng.uniform(size=self.draws)) < odds
            cloud[accept] = proposal[accept]
            self.prior_logp[accept], self.likelihood_logp[accept] = start[accept], rest[accept]
            if (past * _standard(cloud)).mean(axis=0).max() < MEMORY[last]:
                break
        # The weight of the hill that the cloud is on: its height times its spread, in logs.
        height = np.mean(self.prior_logp + self.likelihood_logp)
        volume = (
            np.linalg.slogdet(np.atleast_2d(np.cov(cloud.T)) + 1e-30 * np.eye(cloud.shape[1]))[1]
            / 2
        )
        self.report(self.iteration, self.beta, height + volume)

    def _propose(self, cloud: np.ndarray, own_scale: bool) -> tuple[np.ndarray, np.ndarray]:
        """A jump for each particle, and the log of the correction for its change of scale."""
        n, d = cloud.shape
        own = self.bounded & own_scale
        place = np.where(own, expit(cloud), cloud)
        a, b = self.rng.integers(n, size=(2, n))
        size = 2.38 / np.sqrt(2 * d) * self.rng.choice(JUMPS, size=(n, 1))
        place += size * (place[a] - place[b]) * self.rng.normal(1, 0.05, (n, d))
        outside = (own & ((place <= 0) | (place >= 1))).any(axis=1)
        proposal = np.where(outside[:, None], cloud, np.where(own, logit(place), place))
        stretch = [((log_expit(x) + log_expit(-x)) * own).sum(axis=1) for x in (cloud, proposal)]
        return proposal, stretch[0] - stretch[1]

    def sample_stats(self) -> dict[str, float]:
        return {"beta": self.beta}

    def sample_settings(self) -> dict[str, float]:
        return {"_n_draws": self.draws, "threshold": self.threshold}


def _standard(cloud: np.ndarray) -> np.ndarray:
    return (cloud - cloud.mean(axis=0)) / (cloud.std(axis=0) + 1e-300)
