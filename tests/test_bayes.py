"""The samplers, against posteriors that are known in closed form."""

import arviz as az
import numpy as np
import pymc as pm
import pytest
from scipy import stats

import episim
from episim import bayes
from episim.bayes._kernel import BatchKernel
from episim.bayes._numpy_mode import MODE

COUNTS = np.array([3, 1, 4, 2])


def poisson_model(predict=lambda p: np.outer(p["rate"], np.ones(4)), upper=1e4):
    with pm.Model() as model:
        mean = bayes.bridge(predict, {"rate": pm.Uniform("rate", 0, upper)}, shape=4)
        pm.Poisson("seen", mean, observed=COUNTS)
    return model


def follows(draws, distribution):
    return stats.kstest(draws, distribution.cdf).statistic < 0.06


def test_smc_finds_a_sharp_posterior_under_a_wide_prior():
    with poisson_model() as model:
        pm.Normal("y", pm.Normal("pair", 0, 1, shape=2), 1, observed=[2, -4])
    idata = bayes.sample_smc(model)
    draws = bayes.draws(idata)
    assert follows(draws["rate"], stats.gamma(11, scale=1 / 4))
    assert follows(draws["pair[1]"], stats.norm(-2, np.sqrt(0.5)))
    assert bayes.summary(idata)["r_hat"].max() < 1.02
    assert len(bayes.draws(idata, 50)["rate"]) == 50


def test_mcmc_finds_the_same_posterior():
    idata = bayes.sample_mcmc(poisson_model(upper=20), draws=2500, chains=2)
    assert follows(bayes.draws(idata)["rate"], stats.gamma(11, scale=1 / 4))


@pytest.mark.parametrize("stock", [False, True])
def test_draws_that_break_or_predict_zero_are_rejected(stock):
    def predict(p):
        return np.outer(
            np.select([p["rate"] > 3, p["rate"] < 2], [np.nan, 0], p["rate"]), np.ones(4)
        )

    rate = bayes.draws(bayes.sample_smc(poisson_model(predict, 3.2), chains=2, stock=stock))["rate"]
    assert ((rate >= 2) & (rate <= 3)).all()
    assert np.ptp(rate) > 0.9


def test_impossible_data_and_a_wrong_shape_are_explained():
    with pytest.raises(ValueError, match="impossible at nearly every draw"):
        bayes.sample_smc(poisson_model(lambda p: np.zeros((len(p["rate"]), 4))))
    with pytest.raises(ValueError, match="predict must return shape"):
        bayes.sample_smc(poisson_model(lambda p: p["rate"]))


def test_a_host_with_64_cpus_gets_the_same_chains(monkeypatch):
    first = bayes.sample_smc(poisson_model(), particles=100).posterior["rate"]
    monkeypatch.setattr("multiprocessing.cpu_count", lambda: 64)
    monkeypatch.setattr("os.cpu_count", lambda: 64)
    monkeypatch.setattr("os.fork", None)
    np.testing.assert_array_equal(
        bayes.sample_smc(poisson_model(), particles=100).posterior["rate"], first
    )
    assert first.shape == (4, 100)


def test_the_numpy_mode_gives_pytensors_own_numbers():
    with pm.Model() as model:
        mean, size = pm.LogNormal("mean"), pm.Gamma("size", 2, 1)
        pm.NegativeBinomial("a", mu=mean * pm.Beta("share", 2, 3), alpha=size, observed=COUNTS)
        pm.StudentT("b", nu=3, mu=mean, sigma=pm.Uniform("noise", 1, 9), observed=COUNTS)
    ours, theirs = (model.compile_logp(mode=mode) for mode in (MODE, "FAST_COMPILE"))
    for values in np.random.default_rng(0).normal(0, 3, (10, 4)):
        point = {v.name: np.array(x) for v, x in zip(model.value_vars, values, strict=True)}
        assert ours(point) == pytest.approx(theirs(point), rel=1e-12)


def test_a_95_percent_interval_has_equal_tails_whatever_the_settings(monkeypatch):
    monkeypatch.setitem(az.rcParams, "stats.ci_prob", 0.5)
    skewed = np.random.default_rng(0).exponential(size=(4, 20_000))
    low, high = bayes.summary(bayes.from_chains({"x": skewed})).loc["x", ["low", "high"]]
    assert [low, high] == pytest.approx(stats.expon.ppf([0.025, 0.975]), rel=0.04)
    assert episim.interval(skewed.ravel())[[0, 2]] == pytest.approx([low, high])


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda x: x + [[0], [5]], "disagree"),
        (np.sign, "collapsed"),
        (lambda x: x[:1], "One chain"),
    ],
)
def test_bad_chains_are_never_summarised(spoil, message):
    idata = bayes.from_chains({"x": spoil(np.random.default_rng(0).normal(size=(2, 500)))})
    with pytest.raises(ValueError, match=message):
        bayes.summary(idata)


def test_a_sampler_that_has_not_converged_warns():
    with pytest.warns(UserWarning, match="not (yet )?a posterior"):
        bayes.sample_mcmc(poisson_model(), draws=30, tune=0)


def test_a_chain_that_ends_on_a_negligible_hill_is_run_again(monkeypatch):
    begun, begin = [], BatchKernel._initialize_kernel
    monkeypatch.setattr(BatchKernel, "_initialize_kernel", lambda k: (begun.append(k), begin(k)))

    def predict(p):  # the first chain sees only means far above the counts
        return np.outer(p["rate"] + 50 * (len(begun) == 1), np.ones(4))

    idata = bayes.sample_smc(poisson_model(predict))
    assert idata.posterior.attrs["reruns"] == 1
    assert follows(bayes.draws(idata)["rate"], stats.gamma(11, scale=1 / 4))
