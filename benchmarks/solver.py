"""2,000 SEAIRPD-Q runs of 198 days: episim beside its peers, at equal accuracy."""

import importlib.util
import warnings

import numpy as np
from measuring import best_of, peak_megabytes, row
from scipy.integrate import solve_ivp

from episim.models.volpatto import PLACES, initial, parameters, seairpdq

RUNS, SAMPLE, DAYS, ACCURACY = 2000, 20, np.arange(198.0), 1e-6
START = np.array([initial("Brazil").get(name, 0.0) for name in "SEAIPRDC"])


def draws(count):
    """Brazil's four fitted rates, each within 10% of its printed value: [run, rate]."""
    printed = list(PLACES["Brazil"]["printed"].values())
    return printed * np.random.default_rng(0).uniform(0.9, 1.1, (count, 4))


def slope(t, y, beta, omega, d_I, d_P):
    S, E, A, I, P = y[0], y[1], y[2], y[3], y[4]
    new = beta * S * (I + A)
    return [
        -new - omega * S,
        new - (0.2 + omega) * E,
        0.03 * E - (1 / 14 + omega) * A,
        0.17 * E - (1 / 14 + d_I + omega + 1 / 3) * I,
        I / 3 - (1 / 14 + d_P) * P,
        (A + I + P) / 14 + omega * (S + E + A + I),
        d_I * I + d_P * P,
        I / 3,
    ]


# Each solver gives one [run, day] array for each of the eight variables.
def with_episim(rates, rtol, days=DAYS):
    p = parameters(dict(zip(PLACES["Brazil"]["printed"], rates.T, strict=True)))
    return list(seairpdq.solve(p, initial("Brazil"), at=days, rtol=rtol).values())


def with_scipy(rates, rtol, method="LSODA"):
    options = {"method": method, "t_eval": DAYS, "rtol": rtol, "atol": rtol}
    return np.stack(
        [solve_ivp(slope, (0, 197), START, args=r, **options).y for r in rates.tolist()], 1
    )


def diffrax_solver():
    import diffrax
    import jax

    jax.config.update("jax_enable_x64", True)
    term = diffrax.ODETerm(lambda t, y, rates: jax.numpy.stack(slope(t, y, *rates)))

    def one(rates, rtol):
        return diffrax.diffeqsolve(
            term, diffrax.Tsit5(), 0, 197, None, START, rates, saveat=diffrax.SaveAt(ts=DAYS),
            stepsize_controller=diffrax.PIDController(rtol, rtol),
        ).ys  # fmt: skip

    batch = jax.jit(jax.vmap(one, (0, None)))
    return lambda rates, rtol: np.asarray(batch(rates, rtol)).transpose(2, 0, 1)


def with_epipack(rates, rtol):
    """Its own `integrate` fixes the tolerance, so its rates go to LSODA as well."""
    from epipack import MatrixEpiModel

    runs = []
    for beta, omega, d_I, d_P in rates:
        model = MatrixEpiModel(list("SEAIPRDC"))
        moves = [("E", "A", 0.03), ("E", "I", 0.17), ("I", "P", 1 / 3), ("I", "D", d_I)]
        moves += [
            ("P", "D", d_P),
            *((c, "R", 1 / 14) for c in "AIP"),
            *((c, "R", omega) for c in "SEAI"),
        ]
        linear = [x for a, b, rate in moves for x in [(a, a, -rate), (a, b, rate)]]
        model.set_linear_rates([*linear, ("I", "C", 1 / 3)])
        model.set_quadratic_rates(
            [("S", c, to, k * beta) for c in "AI" for to, k in [("S", -1), ("E", 1)]]
        )
        runs.append(solve_ivp(model.dydt, (0, 197), START, "LSODA", DAYS, rtol=rtol, atol=rtol).y)
    return np.stack(runs, 1)


def main():
    warnings.filterwarnings("ignore", module="epipack")  # it objects to C, which conserves nothing
    rates = draws(RUNS)
    truth = with_scipy(rates[:SAMPLE], 1e-13, "DOP853")
    solvers = {"episim": (with_episim, RUNS), "solve_ivp (LSODA)": (with_scipy, SAMPLE)}
    for peer, make, count in [
        ("diffrax", diffrax_solver, RUNS),
        ("epipack", lambda: with_epipack, SAMPLE),
    ]:
        if importlib.util.find_spec(peer):
            solvers[peer] = make(), count
        else:
            row(peer, "not installed")

    work, settings = {}, {}
    for name, (solve, count) in solvers.items():
        for rtol in 10 ** -np.arange(4, 12, 0.125):  # the loosest that is accurate enough
            found = np.array([values[:SAMPLE] for values in solve(rates[:count], rtol)])
            if (error := np.max(np.abs(found - truth) / (truth + 1))) <= ACCURACY:
                break
        else:
            raise SystemExit(f"{name} never reached the accuracy; its error is {error:.1e}")
        work[name] = lambda solve=solve, count=count, rtol=rtol: solve(rates[:count], rtol)
        settings[name] = f"rtol {rtol:.1e}, error {error:.1e}"
    each = {name: seconds / solvers[name][1] for name, seconds in best_of(work, 7).items()}
    for name, seconds in each.items():
        ratio = f"{seconds / each['episim']:,.1f} × episim"
        row(name, f"{1e6 * seconds:,.1f} µs a run, {ratio} ({settings[name]})")

    sizes = {
        "2,000 runs, default tolerance": lambda: with_episim(rates, 1e-8),
        "ten times the draws": lambda many=draws(10 * RUNS): with_episim(many, 1e-8),  # noqa: B008
        "ten times the days": lambda: with_episim(rates, 1e-8, np.arange(1980.0)),
    }
    times = best_of(sizes, 5)
    for name, call in sizes.items():
        result = sum(values.nbytes for values in call()) / 1e6
        memory = f"{peak_megabytes(call):.0f} MB for a result of {result:.0f} MB"
        row(name, f"{times[name]:.3f} s, {times[name] / min(times.values()):.1f} ×; {memory}")


if __name__ == "__main__":
    main()
