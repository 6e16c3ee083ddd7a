"""Least squares from many starts, with a plain word about what the result is worth."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy.optimize import least_squares

from episim._errors import require_known, warn

__all__ = ["Fit", "fit"]

NUDGE = 1e-6  # the step of the finite differences, as a share of each range
RIDGE = 0.05  # a change of parameters that moves the residuals this little is not identified
FAILED = 1e30  # the residual of a run that broke


@dataclass(frozen=True)
class Fit:
    """best: the parameters of least cost. starts: where each start ended. notes: any warnings."""

    best: dict[str, float]
    cost: float
    starts: pd.DataFrame
    notes: list[str]

    def __repr__(self) -> str:
        values = ", ".join(f"{name} = {value:.6g}" for name, value in self.best.items())
        converged = f"{self.starts['converged'].sum()} of {len(self.starts)} starts converged"
        return f"{values} (cost {self.cost:.6g}; {converged})"


def fit(
    residuals: Callable[[dict[str, np.ndarray]], ArrayLike],
    bounds: Mapping[str, tuple[float, float]],
    *,
    starts: int = 10,
    seed: int = 0,
    loss: str = "linear",
    f_scale: float = 1,
    log: Collection[str] = (),
    quiet: bool = False,
) -> Fit:
    """Run SciPy's `least_squares` (with its `loss` and `f_scale`) from random starts in `bounds`.

    `residuals` gets a batch, as {name: array}, and returns [draw, observation]: one call then
    gives a point and all its derivatives. Names in `log` are searched on a log scale.
    It warns of no convergence, an estimate on its bound, or a ridge; `quiet` keeps that to `notes`.
    """
    names = list(bounds)
    require_known(log, names, "parameter")
    for name, (a, b) in bounds.items():
        if not (-np.inf < a < b < np.inf) or (name in log and a <= 0):
            raise ValueError(f"the bounds of {name} must be finite, rising, and above 0 for log")
    if starts < 1 or not names:
        raise ValueError("a fit needs at least one parameter and one start")
    low, high = np.array([np.log(bounds[k]) if k in log else bounds[k] for k in names], float).T
    memo: dict[bytes, tuple[np.ndarray, np.ndarray]] = {}

    def named(unit: np.ndarray) -> dict[str, np.ndarray]:
        columns = zip(names, (low + unit * (high - low)).T, strict=True)
        return {name: np.exp(column) if name in log else column for name, column in columns}

    def linearise(unit: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        if unit.tobytes() not in memo:
            nudges = np.where(unit < 0.5, NUDGE, -NUDGE)
            table = np.asarray(residuals(named(np.vstack([unit, unit + np.diag(nudges)]))), float)
            if table.ndim != 2 or len(table) != len(names) + 1:
                raise ValueError(f"residuals must be [draw, observation], not shape {table.shape}")
            if not np.isfinite(table).all():
                table = np.full_like(table, FAILED)
            memo.clear()
            memo[unit.tobytes()] = table[0], (table[1:] - table[0]).T / nudges
        return memo[unit.tobytes()]

    ends = [
        least_squares(
            lambda u: linearise(u)[0].copy(), start, lambda u: linearise(u)[1].copy(),
            bounds=(0, 1), loss=loss, f_scale=f_scale,
        )
        for start in np.random.default_rng(seed).uniform(size=(starts, len(names)))
    ]  # fmt: skip
    table = pd.DataFrame(named(np.array([end.x for end in ends])))
    table["cost"] = [np.inf if end.fun[0] == FAILED else end.cost for end in ends]
    table["converged"] = np.isfinite(table["cost"]) & np.array([end.success for end in ends])
    if np.isinf(table["cost"]).all():
        raise ValueError("the residuals are NaN or infinite at every start: check data and bounds")
    winner = np.lexsort((table["cost"], ~table["converged"]))[0]
    best = {name: float(table[name].iloc[winner]) for name in names}

    notes = [] if table["converged"].any() else ["No start converged: do not trust this fit."]
    for name, unit in zip(names, ends[winner].x, strict=True):
        if min(unit, 1 - unit) < 1e-4 and np.isclose(best[name], bounds[name], 1e-3, 1e-9).any():
            notes.append(
                f"{name} = {best[name]:.4g} sits on its bound: the bound set it, not the data."
            )
    notes += _ridges(linearise(ends[winner].x)[1], names)
    for note in [] if quiet else notes:
        warn(note)
    return Fit(best, float(table["cost"].iloc[winner]), table, notes)


def _ridges(jacobian: np.ndarray, names: list[str]) -> list[str]:
    """Name the parameters whose effects on the residuals are nil, or nearly cancel."""
    sizes = np.linalg.norm(jacobian, axis=0)
    if idle := [name for name, size in zip(names, sizes, strict=True) if size == 0]:
        return [f"The residuals do not depend on {' or '.join(idle)} here."]
    strengths, directions = np.linalg.eigh((jacobian / sizes).T @ (jacobian / sizes))
    if strengths[0] > RIDGE**2:
        return []
    tied = [name for name, part in zip(names, directions[:, 0], strict=True) if abs(part) > 0.2]
    return [f"{' and '.join(tied)} are not separately identified: one can make up for another."]
