"""Notebook 3's own PyMC model reaches one posterior from five seeds out of five."""

import matplotlib.pyplot as plt
import pytest

from episim import _course as course
from episim import bayes

pytestmark = pytest.mark.slow

# Low end, median and high end from long runs of a separate, plain implementation.
REFERENCE = {
    "Brazil": {
        "beta": (3.897e-9, 3.930e-9, 3.967e-9),
        "omega": (7.88e-3, 8.01e-3, 8.16e-3),
        "d_I": (1.052e-2, 1.092e-2, 1.121e-2),
        "d_P": (0, 2.2e-5, 1.2e-4),
    },
    "Rio de Janeiro": {
        "beta": (4.195e-8, 4.276e-8, 4.343e-8),
        "omega": (8.77e-3, 9.12e-3, 9.40e-3),
        "d_I": (2.513e-2, 2.586e-2, 2.639e-2),
        "d_P": (0, 3.7e-5, 2.0e-4),
    },
}


@pytest.fixture(scope="module")
def bayesian_model():
    names = course.run_until("03_volpatto_seairpdq", "bayesian_model")
    plt.close("all")
    return names["bayesian_model"]


@pytest.mark.parametrize("seed", range(5))
@pytest.mark.parametrize("place", REFERENCE)
def test_every_seed_finds_the_posterior(bayesian_model, place, seed):
    table = bayes.summary(bayes.sample_smc(bayesian_model(place), seed=seed))
    assert table["r_hat"].max() < 1.05
    for name, (low, median, high) in REFERENCE[place].items():
        assert table.loc[name, "median"] == pytest.approx(median, abs=0.1 * (high - low))
        assert table.loc[name, ["low", "high"]].tolist() == pytest.approx(
            [low, high], abs=0.2 * (high - low)
        )
