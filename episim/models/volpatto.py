"""SEAIRPD-Q, from Volpatto et al. (2020), doi:10.1101/2020.05.30.20117283."""

from collections.abc import Mapping
from math import inf
from typing import Any

from episim.model import Model

__all__ = ["FIXED", "PLACES", "initial", "parameters", "seairpdq"]

seairpdq = Model(
    flows=[
        ("S", "E", "(beta * I + mu * A) * S"),
        ("E", "A", "sigma * (1 - rho) * E"),
        ("E", "I", "sigma * rho * E"),
        ("I", "P", "epsilon * I"),
        ("A", "R", "gamma_A * A"),
        ("I", "R", "gamma_I * I"),
        ("P", "R", "gamma_P * P"),
        ("I", "D", "d_I * I"),
        ("P", "D", "d_P * P"),
        *[(source, "R", f"omega_r * {source}") for source in "SEAI"],
    ],
    infected=["E", "A", "I"],
    where={"omega_r": "omega if t < t_d else omega * exp(-log(2) * (t - t_d) / t_half)"},
    totals={"C": "epsilon * I"},
)

# Table 1's values from the literature, with distancing never released.
FIXED = {
    "sigma": 1 / 5,
    "rho": 0.85,
    "epsilon": 1 / 3,
    "gamma_A": 1 / 14,
    "gamma_I": 1 / 14,
    "gamma_P": 1 / 14,
    "t_d": inf,
    "t_half": 15.0,
}

# Section 2.4, Table 1 and Table A.2. "noise" is the paper's σC and σD.
PLACES: dict[str, dict[str, Any]] = {
    "Brazil": {
        "dataset": "brazil",
        "day0": "2020-03-05",
        "last_day": 397,
        "population": 210_147_125,
        "diagnosed": 7,
        "printed": {
            "beta": 3.925773e-9,
            "omega": 8.017946e-3,
            "d_I": 9.972041e-3,
            "d_P": 2.793901e-4,
        },
        "noise": {"sigma_C": 114_763, "sigma_D": 9_968},
    },
    "Rio de Janeiro": {
        "dataset": "rio_de_janeiro_state",
        "day0": "2020-03-10",
        "last_day": 392,
        "population": 17_264_943,
        "diagnosed": 8,
        "printed": {
            "beta": 4.276614e-8,
            "omega": 9.121030e-3,
            "d_I": 2.588098e-2,
            "d_P": 1.371215e-5,
        },
        "noise": {"sigma_C": 12_855, "sigma_D": 668},
    },
}


def initial(place: str) -> dict[str, float]:
    """Table A.2: each diagnosed person stands for 10 exposed, 5 ill and 1 without symptoms."""
    diagnosed = PLACES[place]["diagnosed"]
    state = {"E": 10 * diagnosed, "A": diagnosed, "I": 5 * diagnosed, "P": diagnosed}
    return {"S": PLACES[place]["population"] - sum(state.values()), **state, "C": diagnosed}


def parameters(fitted: Mapping[str, Any], **changes: Any) -> dict[str, Any]:
    """All the model's parameters, from the four that the paper fits. It takes mu equal to beta."""
    four = {name: fitted[name] for name in ("beta", "omega", "d_I", "d_P")}
    return {**FIXED, **four, "mu": fitted["beta"], **changes}
