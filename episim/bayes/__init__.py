"""Bayesian fits with PyMC and ArviZ, for models whose solver has no gradients.

Importing this module imports PyMC, which takes a few seconds.
"""

from episim.bayes._bridge import bridge
from episim.bayes._results import draws, from_chains, summary
from episim.bayes._samplers import sample_mcmc, sample_smc

__all__ = ["bridge", "draws", "from_chains", "sample_mcmc", "sample_smc", "summary"]
