"""Compile a model's rates, and solve batches of runs with them."""

import ast
import ctypes
import hashlib
import os
import sys
import tempfile
import types
import warnings
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from episim import _expressions as expressions
from episim._cores import granted, in_parallel
from episim._integrator import DONE, LANES, NEGATIVE, NOT_FINITE, STIFF, integrate

RUNS_PER_THREAD = 128  # fewer would not repay the start of a thread
SHORT_STEP = 0.25  # days: the longest step when the rates may hide a pulse
SCIPY_STEPS = 30_000

TEMPLATE = """\
from math import cos, inf, log, sin, sqrt
from numba import cfunc
from episim._integrator import exp
minimum, maximum = min, max

@cfunc("void(CPointer(float64))", cache={cache}, error_model="numpy", fastmath={{"contract"}})
def rates(desk):
    for j in range({lanes}):
        {body}
"""


def _load(body: str) -> Any:
    """Compile the rates. Numba can keep the machine code only of source that lives in a file."""
    text = TEMPLATE.format(cache=True, lanes=LANES, body=body)
    module = types.ModuleType("episim_rates_" + hashlib.sha256(text.encode()).hexdigest()[:20])
    sys.modules[module.__name__] = module
    try:
        folder = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "episim"
        file = folder / f"{module.__name__}.py"
        if not file.exists():
            folder.mkdir(parents=True, exist_ok=True)
            handle, draft = tempfile.mkstemp(dir=folder)
            with open(handle, "w", encoding="utf-8") as stream:
                stream.write(text)
            os.replace(draft, file)
        exec(compile(text, file, "exec"), vars(module))
    except (OSError, RuntimeError):  # nowhere to keep it
        exec(TEMPLATE.format(cache=False, lanes=LANES, body=body), vars(module))
    return module.rates


def _aligned(size: int) -> np.ndarray:
    """Ones that start on a 64-byte boundary, where vector loads are quickest."""
    room = np.ones(size + 8)
    return room[-room.ctypes.data % 64 // 8 :][:size]


class Solver:
    """The compiled form of one model."""

    def __init__(
        self,
        flows: Sequence[tuple[str | None, str | None, ast.expr]],
        variables: Sequence[str],
        compartments: int,
        parameters: Sequence[str],
    ) -> None:
        self.compartments, self.parameters = compartments, parameters
        self.switches, pulses = expressions.timing([rate for *_, rate in flows], variables)
        self.longest_step = SHORT_STEP if pulses else np.inf

        rows = ["v_t", "side", *(f"v_{v}" for v in variables), *(f"d_{v}" for v in variables)]
        rows += [f"v_{name}" for name in parameters]
        slot = {name: f"desk[{row * LANES} + j]" for row, name in enumerate(rows)}
        lines = [f"{name} = {slot[name]}" for name in rows if not name.startswith("d_")]
        lines += [f"f{k} = {expressions.source(f[2], variables)}" for k, f in enumerate(flows)]
        for name in variables:
            gains = [f" + f{k}" for k, flow in enumerate(flows) if flow[1] == name]
            losses = [f" - f{k}" for k, flow in enumerate(flows) if flow[0] == name]
            lines.append(f"{slot['d_' + name]} = 0.0{''.join(gains + losses)}")
        self.desk_size = len(rows) * LANES
        self.rates = _load("\n        ".join(lines))

    def _stops(self, values: Mapping[str, Any], runs: int, t0: float, end: float) -> np.ndarray:
        """For each run, the times at which a step must end."""
        stops = np.full((runs, len(self.switches) + 1), end)
        for k, switch in enumerate(self.switches):
            line = expressions.evaluate(switch, {**values, "t": np.complex128(1j)})
            with np.errstate(all="ignore"):  # a + b t at t = i holds both a and b
                root = -line.real / line.imag
            stops[:, k] = np.where((root > t0) & (root < end), root, end)
        return np.sort(stops, axis=1)

    def solve(
        self,
        parameters: np.ndarray,
        initial: np.ndarray,
        t0: float,
        times: np.ndarray,
        rtol: float,
        keep: np.ndarray,
    ) -> tuple[np.ndarray, np.ndarray]:
        """Values [kept variable, run, time] at rising times, and how each run ended."""
        runs, n = initial.shape
        endings = np.zeros((runs, 3))
        if times[-1] == t0:
            return np.repeat(initial.T[keep, :, None], len(times), axis=2), endings
        out = np.empty((len(keep), runs, len(times)))
        stops = self._stops(
            dict(zip(self.parameters, parameters.T, strict=True)), runs, t0, times[-1]
        )
        # Follow a millionth of the smallest seed accurately: an epidemic can regrow from it.
        scales = np.empty((runs, 2))
        scales[:, 0] = 1e-6 * rtol * np.where(initial > 0, initial, 1).min(axis=1, initial=1)
        scales[:, 1] = -1e-11 * initial.sum(axis=1) - 1e3 * scales[:, 0]

        threads = min(granted(), runs // RUNS_PER_THREAD) if runs > RUNS_PER_THREAD else 1
        share = -(-runs // threads)

        def work(first: int) -> None:
            cursors = np.zeros((4, LANES), dtype=np.int64)
            cursors[0] = -1  # no lane has a run
            desk, scratch = _aligned(self.desk_size), _aligned(12 * n * LANES).reshape(12, -1)
            integrate(
                self.rates.ctypes, desk, scratch, _aligned(8 * LANES).reshape(8, -1), cursors,
                parameters, initial, stops, scales, self.compartments, t0, np.append(times, np.inf),
                rtol, self.longest_step, keep, out, endings, first, min(first + share, runs),
            )  # fmt: skip

        in_parallel(work, range(0, runs, share))
        for r in np.flatnonzero(endings[:, 0] == STIFF):
            values, endings[r] = self._stiff(
                parameters[r], initial[r], stops[r], scales[r], t0, times, rtol
            )
            out[:, r] = values[keep]
        return out, endings

    def _stiff(
        self,
        parameters: np.ndarray,
        y: np.ndarray,
        stops: np.ndarray,
        scales: np.ndarray,
        t: float,
        times: np.ndarray,
        rtol: float,
    ) -> tuple[np.ndarray, tuple[int, float, int]]:
        """One run by SciPy's LSODA, restarted at each switch, with a limit on its steps."""
        from scipy.integrate import LSODA

        n, (atol, floor) = len(y), scales
        desk = np.ones((self.desk_size // LANES, LANES))
        desk[2 + 2 * n :] = parameters[:, None]
        pointer = desk.ctypes.data_as(ctypes.POINTER(ctypes.c_double))

        def slope(now: float, state: np.ndarray) -> np.ndarray:
            desk[0, 0], desk[2 : 2 + n, 0] = now, state
            self.rates.ctypes(pointer)
            return desk[2 + n : 2 + 2 * n, 0].copy()

        out, done = np.zeros((n, len(times))), 0
        budget = SCIPY_STEPS + 2 * (times[-1] - t) / self.longest_step
        for stop in stops:
            if stop - t <= 1e-13 * abs(stop):
                continue
            desk[1] = (t + stop) / 2
            lsoda = LSODA(slope, t, y, stop, rtol=rtol / 10, atol=atol, max_step=self.longest_step)
            while lsoda.status == "running":
                with warnings.catch_warnings(action="ignore"):
                    lsoda.step()
                t, y, budget = lsoda.t, lsoda.y, budget - 1
                if not np.isfinite(y).all():
                    return out, (NOT_FINITE, t, 0)
                if lsoda.status == "failed" or budget < 0:
                    return out, (STIFF, t, 0)
                if y[: self.compartments].min() < floor:
                    path, grid = lsoda.dense_output(), np.linspace(lsoda.t_old, t, 1000)
                    culprit = int(y[: self.compartments].argmin())
                    return out, (NEGATIVE, grid[np.argmax(path(grid)[culprit] < floor)], culprit)
                if done < len(times) and times[done] <= t:
                    since, done = done, int(np.searchsorted(times, t, side="right"))
                    out[:, since:done] = lsoda.dense_output()(times[since:done])
        out[:, done:] = y[:, None]  # times within rounding of the last switch
        out[: self.compartments] = out[: self.compartments].clip(0)
        return out, (DONE, t, 0)


def explain(ending: np.ndarray, variables: Sequence[str]) -> str:
    """Why a run failed, in words."""
    how, day, culprit = ending
    if how == NEGATIVE:
        return (
            f"{variables[int(culprit)]} goes negative on day {day:.1f}: "
            "a flow takes more from it than it holds"
        )
    if how == NOT_FINITE:
        return f"a rate is infinite or undefined on day {day:.1f}: look for 0/0, or a log of 0"
    return (
        f"the solver cannot get past day {day:.1f}: a rate is huge, or flips back and forth "
        "(for a flow that should stop when S is empty, use min(v, S))"
    )
