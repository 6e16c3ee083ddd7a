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

# Nothing here allocates, so Numba's counting of references (_nrt) can be left out.
OPTIONS: Any = {"cache": True, "error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}
helper: Any = njit(no_cpython_wrapper=True, forceinline=True, **OPTIONS)


@helper
def exp(x: float) -> float:
    """eˣ as 2ⁿ times a Taylor series. The C library's exp would take the lanes one at a time."""
    held = min(max(x, -709.0), 710.0)  # at these ends, the bits of 2ⁿ spell 0 and infinity
    n = np.rint(held * 1.4426950408889634)
    r = held - n * 0.6931471803691238 - n * 1.9082149292705877e-10  # ln 2, in two parts
    series = 1 + r * (1 / 12)
    for k in (11, 10, 9, 8, 7, 6, 5, 4, 3, 2, 1):
        series = 1 + r * (1 / k) * series
    return series * np.int64((np.int64(n) + 1023) << 52).view(np.float64) if x == x else x


@helper
def _weigh(row: int, k: np.ndarray, m: int) -> float:
    """The seven slopes of entry m, weighted by a row of STAGES."""
    w = STAGES[row]
    early = w[0] * k[0, m] + w[1] * k[1, m] + w[2] * k[2, m] + w[3] * k[3, m]
    return early + (w[4] * k[4, m] + w[5] * k[5, m] + w[6] * k[6, m])


@njit(nogil=True, **OPTIONS)
def integrate(
    rates: Any,  # the model: reads `desk` and writes its slopes there
    desk: np.ndarray,  # rows: t, mid-step, the state, its slopes, the parameters
    scratch: np.ndarray,  # 12 tables of the state's size
    clocks: np.ndarray,  # 6 numbers for each lane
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
    trial, trial_slope = desk[2 * LANES :], desk[2 * LANES + size :]
    slopes, y, steps, atol = scratch[:7], scratch[7], scratch[8], scratch[9]
    error, bulge = scratch[10], scratch[11]
    t, wish, h, worst, lowest, stop = (
        clocks[0],
        clocks[1],
        clocks[2],
        clocks[3],
        clocks[4],
        clocks[5],
    )
    run, next_time, next_stop, budget = cursors[0], cursors[1], cursors[2], cursors[3]
    blur = 1e-14 * (abs(t0) + abs(times[-1]))  # no state is sharper than its clock's rounding
    waiting, unfinished = first, last - first

    while unfinished:
        # 1. Give each idle lane a run, and choose each lane's step: never past a switch.
        for j in range(LANES):
            if run[j] < 0 and waiting < last:
                run[j], next_time[j], next_stop[j], t[j], stop[j] = waiting, 0, 0, t0, t0
                budget[j] = 10_000 + int(50 * (times[-1] - t0))
                for i in range(n):
                    y[i * LANES + j], atol[i * LANES + j] = initial[waiting, i], scales[waiting, 0]
                for i in range(parameters.shape[1]):
                    desk[(2 + 2 * n + i) * LANES + j] = parameters[waiting, i]
                waiting += 1
            while run[j] >= 0 and stop[j] <= t[j]:
                stop[j], wish[j] = stops[run[j], next_stop[j]], 0.02
                next_stop[j] += 1
        for j in range(LANES):
            h[j] = min(min(wish[j], longest_step), stop[j] - t[j])
            desk[LANES + j], worst[j], lowest[j] = t[j] + h[j] / 2, 1e-9, 0.0
        for i in range(n):
            row = steps[i * LANES :]
            for j in range(LANES):
                row[j] = h[j]

        # 2. Try that step in all lanes. The last stage leaves the new state in `trial`.
        for stage in range(7):
            for m in range(size):
                trial[m] = y[m] + steps[m] * _weigh(stage, slopes, m) if stage else y[m]
            for j in range(LANES):
                desk[j] = t[j] + NODES[stage] * h[j]
            rates(desk.ctypes)
            for m in range(size):
                slopes[stage, m] = trial_slope[m]

        # 3. Find each lane's worst error, as a share of that allowed, and its next step from that.
        for m in range(size):
            allowed = atol[m] + rtol * max(abs(y[m]), abs(trial[m]))
            allowed += blur * abs(slopes[6, m] - slopes[0, m])
            share = abs(steps[m] * _weigh(ERROR, slopes, m)) / allowed
            error[m] = share if share < 1e300 else np.inf  # NaN counts as too large
        for m in range(size):
            bulge[m] = steps[m] * _weigh(BULGE, slopes, m)
        for i in range(n):
            row, values = error[i * LANES :], trial[i * LANES :]
            for j in range(LANES):
                worst[j] = max(worst[j], row[j])
                lowest[j] = min(lowest[j], values[j] if i < compartments else 0.0)
        for j in range(LANES):
            root = np.sqrt(np.sqrt(worst[j]))  # error^(-3/16) stands in for error^(-1/5)
            wish[j] = h[j] * max(0.2, min(5.0, 0.9 / np.sqrt(root * np.sqrt(root))))

        # 4. Lane by lane: accept or refuse the step, and report the times that it passed.
        for j in range(LANES):
            r, ending, culprit = run[j], -1, 0
            if r < 0:
                continue
            if worst[j] == np.inf:
                for m in range(j, size, LANES):
                    for stage in range(7):
                        slopes[stage, m] = 0.0  # or a NaN would outlive this step
            elif worst[j] <= 1 and lowest[j] < scales[r, 1]:
                wish[j] = h[j] / 2  # close in on the day when it goes negative
                while trial[culprit * LANES + j] > lowest[j]:
                    culprit += 1
                ending = NEGATIVE if h[j] < 0.001 else -1
            elif worst[j] <= 1:
                end = stop[j] if h[j] >= stop[j] - t[j] else t[j] + h[j]
                q = next_time[j]
                while q < len(times) and times[q] <= end:
                    s = (times[q] - t[j]) / h[j]
                    for k in range(len(keep)):
                        m = np.uint64(keep[k] * LANES + j)
                        change = trial[m] - y[m]
                        a = h[j] * slopes[0, m] - change
                        b = change - h[j] * slopes[6, m] - a
                        value = y[m] + s * (change + (1 - s) * (a + s * (b + (1 - s) * bulge[m])))
                        if value < 0 and keep[k] < compartments:
                            if value < scales[r, 1]:
                                ending, culprit, end = NEGATIVE, keep[k], times[q]
                            value = 0.0  # mere rounding
                        out[k, np.uint64(r), np.uint64(q)] = value
                    q += 1
                for i in range(n):
                    y[np.uint64(i * LANES + j)] = trial[np.uint64(i * LANES + j)]
                t[j], next_time[j] = end, q
                if q == len(times) and ending < 0:
                    ending = DONE
            budget[j] -= 1
            if ending < 0 and (budget[j] == 0 or (wish[j] < blur / 50 and t[j] < stop[j])):
                ending = NOT_FINITE if worst[j] == np.inf else STIFF
            if ending >= 0:
                endings[r, 0], endings[r, 1], endings[r, 2] = ending, t[j], culprit
                run[j], stop[j] = -1, t[j]
                unfinished -= 1
