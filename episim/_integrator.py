"""Dormand–Prince 5(4) with error control, compiled once for every model.

LANES runs advance side by side, so that the processor works on several at a stroke. Each lane has
its own clock and step size, and takes the next run when its own ends. No lane reads another, so a
run gives the same digits alone, in any batch, and on any number of cores.

A table with a column for each lane is kept flat: row i of lane j is at [i * LANES + j].
"""

from typing import Any

import numpy as np
from numba import njit

LANES = 32
DONE, NEGATIVE, NOT_FINITE, STIFF = range(4)  # how a run ended

# The method's coefficients (Dormand and Prince 1980; the dense output is Shampine's, 1986).
NODES = np.array([0, 1 / 5, 3 / 10, 4 / 5, 8 / 9, 1, 1])
STAGES = np.array([
    [0, 0, 0, 0, 0, 0, 0],
    [1 / 5, 0, 0, 0, 0, 0, 0],
    [3 / 40, 9 / 40, 0, 0, 0, 0, 0],
    [44 / 45, -56 / 15, 32 / 9, 0, 0, 0, 0],
    [19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729, 0, 0, 0],
    [9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656, 0, 0],
    [35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84, 0],
    [71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40],
    [-12715105075 / 11282082432, 0, 87487479700 / 32700410799, -10690763975 / 1880347072,
     701980252875 / 199316789632, -1453857185 / 822651844, 69997945 / 29380423],
])  # fmt: skip
ERROR, BULGE = 7, 8  # the last two rows weigh the slopes into these

compiled: Any = njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True)


@compiled
def _weigh(slopes: np.ndarray, row: int, steps: np.ndarray, total: np.ndarray) -> None:
    """total = step × the sum of the slopes so far, weighted by one row of STAGES."""
    for m in range(len(total)):
        total[m] = 0.0
    for stage in range(min(row, 7)):
        weight = STAGES[row, stage]
        for m in range(len(total)):
            total[m] += weight * slopes[stage, m]
    for m in range(len(total)):
        total[m] *= steps[m]


@compiled
def integrate(
    rates: Any,  # the model: reads `desk` and writes its slopes there
    desk: np.ndarray,  # rows: t, mid-step, the state, its slopes, the parameters
    scratch: np.ndarray,  # 13 tables of the state's size
    clocks: np.ndarray,  # 4 numbers for each lane
    cursors: np.ndarray,  # 4 counters for each lane
    parameters: np.ndarray,  # [run, parameter]
    initial: np.ndarray,  # [run, variable]; compartments come before totals
    stops: np.ndarray,  # [run, stop]: switches in order, and then the last time
    scales: np.ndarray,  # [run, 2]: the absolute tolerance, and the lowest value allowed
    compartments: int,
    t0: float,
    times: np.ndarray,
    rtol: float,
    longest_step: float,
    keep: np.ndarray,  # the variables to report
    out: np.ndarray,  # [kept variable, run, time]
    endings: np.ndarray,  # [run, 3]: how the run ended, when, and through which variable
    first: int,
    last: int,
) -> None:
    """Solve the runs from `first` up to `last`."""
    n = initial.shape[1]
    size = n * LANES
    trial, trial_slope = desk[2 * LANES :][:size], desk[2 * LANES + size :][:size]
    slopes, y, steps, change = scratch[:7], scratch[7], scratch[8], scratch[9]
    error, bulge, atol = scratch[10], scratch[11], scratch[12]
    t, wish, h, worst = clocks[0], clocks[1], clocks[2], clocks[3]
    run, next_time, next_stop, budget = cursors[0], cursors[1], cursors[2], cursors[3]
    waiting, unfinished = first, last - first

    while unfinished:
        # Give each idle lane a run, and choose each lane's step: never past a switch.
        for j in range(LANES):
            if run[j] < 0 and waiting < last:
                run[j], next_time[j], next_stop[j], t[j], wish[j] = waiting, 0, 0, t0, 0.01
                budget[j] = 10_000 + int(50 * (times[-1] - t0))
                for i in range(n):
                    y[i * LANES + j], atol[i * LANES + j] = initial[waiting, i], scales[waiting, 0]
                for i in range(parameters.shape[1]):
                    desk[(2 + 2 * n + i) * LANES + j] = parameters[waiting, i]
                waiting += 1
            h[j] = 0.0
            if run[j] >= 0:
                while stops[run[j], next_stop[j]] <= t[j]:
                    next_stop[j] += 1
                h[j] = min(min(wish[j], longest_step), stops[run[j], next_stop[j]] - t[j])
            desk[LANES + j], worst[j] = t[j] + h[j] / 2, 1e-9
        for i in range(n):
            for j in range(LANES):
                steps[i * LANES + j] = h[j]

        # Try that step in all lanes. The last stage leaves the new state in `trial`.
        for stage in range(7):
            _weigh(slopes, stage, steps, change)
            for m in range(size):
                trial[m] = y[m] + change[m]
            for j in range(LANES):
                desk[j] = t[j] + NODES[stage] * h[j]
            rates(desk.ctypes)
            for m in range(size):
                slopes[stage, m] = trial_slope[m]
        _weigh(slopes, ERROR, steps, error)
        _weigh(slopes, BULGE, steps, bulge)
        blur = 1e-14 * (abs(t0) + abs(times[-1]))  # no state is sharper than its clock's rounding
        for m in range(size):
            allowed = atol[m] + rtol * max(abs(y[m]), abs(trial[m]))
            ratio = abs(error[m]) / (allowed + blur * abs(slopes[6, m] - slopes[0, m]))
            error[m] = ratio if ratio < 1e300 else np.inf  # NaN counts as too large
        for i in range(n):
            for j in range(LANES):
                worst[j] = max(worst[j], error[i * LANES + j])

        # Lane by lane: accept or refuse the step, and report the times that it passed.
        for j in range(LANES):
            r = run[j]
            if r < 0:
                continue
            ending, culprit, floor = -1, 0, scales[r, 1]
            factor = min(5.0, max(0.2, 0.9 * worst[j] ** -0.2))
            for i in range(compartments):
                if trial[i * LANES + j] < floor and worst[j] <= 1:
                    worst[j], factor, culprit = 2.0, 0.5, i  # close in on the day it happens
                    ending = NEGATIVE if h[j] < 0.001 else -1
            if worst[j] <= 1:
                stop = stops[r, next_stop[j]]
                end = stop if h[j] >= stop - t[j] else t[j] + h[j]
                since = until = next_time[j]
                while until < len(times) and times[until] <= end:
                    until += 1
                for k in range(len(keep) if until > since else 0):
                    m = keep[k] * LANES + j
                    a = h[j] * slopes[0, m] - change[m]
                    b = change[m] - h[j] * slopes[6, m] - a
                    for q in range(since, until):
                        s = (times[q] - t[j]) / h[j]
                        value = y[m] + s * (
                            change[m] + (1 - s) * (a + s * (b + (1 - s) * bulge[m]))
                        )
                        if value < 0 and keep[k] < compartments:
                            if value < floor:
                                ending, culprit = NEGATIVE, keep[k]
                            value = 0.0  # mere rounding
                        out[k, r, q] = value
                for i in range(n):
                    y[i * LANES + j] = trial[i * LANES + j]
                t[j], next_time[j] = end, until
                wish[j] = 0.01 if end == stop else h[j] * factor
                if until == len(times) and ending < 0:
                    ending = DONE
            else:
                wish[j] = h[j] * factor
            budget[j] -= 1
            if ending < 0 and (budget[j] == 0 or wish[j] < blur / 50):
                ending = NOT_FINITE if worst[j] == np.inf else STIFF
            if ending >= 0:
                endings[r, 0], endings[r, 1], endings[r, 2] = ending, t[j], culprit
                run[j] = -1
                unfinished -= 1
