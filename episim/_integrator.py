"""Dormand–Prince 5(4) with error control, compiled once for every model.

LANES runs advance side by side, so that the processor works on several at a stroke. Each lane has
its own clock and step size, and takes the next run when its own ends. No lane reads another, so a
run gives the same digits alone, in any batch, and on any number of cores.

A table with a column for each lane is kept flat: row i of lane j is at [i * LANES + j].
"""

import math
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
OPTIONS: Any = dict(cache=True, error_model="numpy", fastmath={"contract"}, _nrt=False)
helper: Any = njit(no_cpython_wrapper=True, no_cfunc_wrapper=True, forceinline=True, **OPTIONS)
index: Any = np.uint64  # an unsigned index spares the test for counting from the end
TAYLOR = tuple(1 / math.factorial(k) for k in range(12, -1, -1))


@helper
def exp(x: float) -> float:
    """eˣ as 2ⁿ times a Taylor series. The C library's exp would take the lanes one at a time."""
    held = min(max(x, -709.0), 710.0)  # at these ends, the bits of 2ⁿ spell 0 and infinity
    n = np.rint(held * 1.4426950408889634)
    r = held - n * 0.6931471803691238 - n * 1.9082149292705877e-10  # ln 2, in two parts
    series = 0.0
    for coefficient in TAYLOR:
        series = series * r + coefficient
    return series * np.int64((np.int64(n) + 1023) << 52).view(np.float64) if x == x else x


@helper
def _weigh(row: int, k: np.ndarray, steps: np.ndarray, total: np.ndarray) -> None:
    """total = the step times the seven slopes, weighted by a row of STAGES."""
    a, b, c, d, e, f, g = STAGES[row]
    for m in range(len(steps)):
        early = a * k[0, m] + b * k[1, m] + c * k[2, m] + d * k[3, m]
        total[m] = steps[m] * (early + (e * k[4, m] + f * k[5, m] + g * k[6, m]))


@helper
def _reach(stage: int, k: np.ndarray, steps: np.ndarray, y: np.ndarray, trial: np.ndarray) -> None:
    """trial = the state at which a stage takes its slope. Early stages read only early slopes."""
    a, b, c, d, e, f, _ = STAGES[stage]
    if stage <= 3:
        for m in range(len(y)):
            trial[m] = y[m] + steps[m] * (a * k[0, m] + b * k[1, m] + c * k[2, m])
    else:
        for m in range(len(y)):
            early = a * k[0, m] + b * k[1, m] + c * k[2, m]
            trial[m] = y[m] + steps[m] * (early + (d * k[3, m] + e * k[4, m] + f * k[5, m]))


@helper
def _spread(numbers: np.ndarray, table: np.ndarray) -> None:
    """Copy each lane's number into every row of a table."""
    for i in range(len(table) // LANES):
        row = table[i * LANES :]
        for j in range(len(numbers)):
            row[j] = numbers[j]


@njit(nogil=True, no_cfunc_wrapper=True, **OPTIONS)
def integrate(
    rates: Any,  # the model: reads `desk` and writes its slopes there
    desk: np.ndarray,  # rows: t, mid-step, the state, its slopes, the parameters
    scratch: np.ndarray,  # 12 tables of the state's size
    clocks: np.ndarray,  # 8 numbers for each lane
    cursors: np.ndarray,  # 4 counters for each lane
    parameters: np.ndarray,  # [run, parameter]
    initial: np.ndarray,  # [run, variable]; compartments come before totals
    stops: np.ndarray,  # [run, stop]: switches in order, and then the last time
    scales: np.ndarray,  # [run, 2]: the absolute tolerance, and the lowest value allowed
    compartments: int,
    t0: float,
    times: np.ndarray,  # rising, and then one infinity
    rtol: float,
    longest_step: float,
    keep: np.ndarray,  # the variables to report
    out: np.ndarray,  # [kept variable, run, time]
    endings: np.ndarray,  # [run, 3]: how the run ended, when, and through which variable
    first: int,
    last: int,
) -> None:
    """Solve the runs from `first` up to `last`."""
    n, final = initial.shape[1], stops[0, -1]
    size = n * LANES
    trial, trial_slope = desk[2 * LANES :], desk[2 * LANES + size :]
    slopes, y, steps, atol = scratch[:7], scratch[7], scratch[8], scratch[9]
    spare, bulge = scratch[10], scratch[11]
    t, wish, h, stop = clocks[0], clocks[1], clocks[2], clocks[3]
    worst, lowest, end, along = clocks[4], clocks[5], clocks[6], clocks[7]
    run, next_time, next_stop, budget = cursors[0], cursors[1], cursors[2], cursors[3]
    blur = 1e-14 * (abs(t0) + abs(final))  # no state is sharper than its clock's rounding
    lanes = len(t)  # LANES, but as a constant it would have its loops unrolled, not vectorised
    waiting, unfinished, afresh = first, last - first, True

    while unfinished:
        # 1. Give each idle lane a run, and choose each lane's step: never past a switch.
        for j in range(lanes):
            if run[j] < 0 and waiting < last:
                run[j], next_time[j], next_stop[j], t[j], stop[j] = waiting, 0, 0, t0, t0
                budget[j] = 10_000 + int(50 * (final - t0))
                for i in range(n):
                    y[i * LANES + j], atol[i * LANES + j] = initial[waiting, i], scales[waiting, 0]
                for i in range(parameters.shape[1]):
                    desk[(2 + 2 * n + i) * LANES + j] = parameters[waiting, i]
                waiting += 1
            while stop[j] <= t[j] and run[j] >= 0:
                stop[j], wish[j], afresh = stops[run[j], next_stop[j]], 0.05, True
                next_stop[j] += 1
        for j in range(lanes):
            h[j] = min(min(wish[j], longest_step), stop[j] - t[j])
        for j in range(lanes):
            desk[LANES + j], worst[j], lowest[j] = t[j] + h[j] / 2, 1e-9, 0.0
        _spread(h, steps)

        # 2. Try that step in all lanes. The last stage leaves the new state in `trial`.
        for stage in range(0 if afresh else 1, 7):
            _reach(stage, slopes, steps, y, trial)
            for j in range(lanes):
                desk[j] = t[j] + NODES[stage] * h[j]
            rates(desk.ctypes)
            for m in range(size):
                slopes[stage, m] = trial_slope[m]
        afresh = False  # unless a rule changes, this step's last slope is the next one's first

        # 3. Find each lane's worst error, as a share of that allowed, and its next step from that.
        _weigh(ERROR, slopes, steps, spare)
        for m in range(size):
            allowed = atol[m] + rtol * max(abs(y[m]), abs(trial[m]))
            allowed += blur * abs(slopes[6, m] - slopes[0, m])
            share = abs(spare[m]) / allowed
            spare[m] = share if share < 1e300 else np.inf  # NaN counts as too large
        for i in range(n):
            errors, values = spare[i * LANES :], trial[i * LANES :]
            for j in range(lanes):
                worst[j] = max(worst[j], errors[j])
                lowest[j] = min(lowest[j], values[j] if i < compartments else 0.0)
        for j in range(lanes):
            root = np.sqrt(np.sqrt(worst[j]))  # error^(-3/16) stands in for error^(-1/5)
            wish[j] = h[j] * max(0.2, min(5.0, 0.9 / np.sqrt(root * np.sqrt(root))))

        # 4. Accept the step, or refuse it and leave its `end` before every time.
        for j in range(lanes):
            r, end[j] = run[j], -np.inf
            if r < 0:
                continue
            ending, culprit, budget[j] = DONE, 0, budget[j] - 1
            if worst[j] <= 1 and lowest[j] >= scales[index(r), 1]:
                end[j] = stop[j] if h[j] >= stop[j] - t[j] else t[j] + h[j]
            elif worst[j] <= 1:
                wish[j] = h[j] / 2  # close in on the day when it goes negative
                while trial[culprit * LANES + j] > lowest[j]:
                    culprit += 1
                ending = NEGATIVE if h[j] < 0.001 else DONE
            elif worst[j] == np.inf:
                afresh = True
                for i in range(n):
                    for stage in range(7):
                        slopes[stage, i * LANES + j] = 0.0  # or a NaN would outlive this step
            if budget[j] == 0 or (wish[j] < blur / 50 and end[j] < stop[j]):
                ending = NOT_FINITE if worst[j] == np.inf else STIFF
            if ending != DONE:
                endings[r, 0], endings[r, 1], endings[r, 2] = ending, t[j], culprit
                t[j], end[j] = final, -np.inf

        # 5. Report the times that were passed, from a quartic through each step.
        _weigh(BULGE, slopes, steps, bulge)
        while True:
            due = False
            for j in range(lanes):
                along[j] = times[index(next_time[j])]
                due |= along[j] <= end[j]
            if not due:
                break
            for j in range(lanes):
                along[j] = (along[j] - t[j]) / h[j] if along[j] <= end[j] else -1.0
            _spread(along, spare)
            for m in range(size):
                s, rise = spare[m], trial[m] - y[m]
                a = steps[m] * slopes[0, m] - rise
                b = rise - steps[m] * slopes[6, m] - a
                spare[m] = y[m] + s * (rise + (1 - s) * (a + s * (b + (1 - s) * bulge[m])))
            for j in range(lanes):
                if along[j] >= 0:
                    r, q = run[j], next_time[j]
                    for k in range(len(keep)):
                        i = keep[k]
                        value = spare[index(i * LANES + j)]
                        if value < 0 and i < compartments:
                            if value < scales[r, 1] and endings[r, 0] == DONE:  # within one step
                                endings[r, 0], endings[r, 1], endings[r, 2] = NEGATIVE, times[q], i
                            value = 0.0  # mere rounding
                        out[k, index(r), index(q)] = value
                    next_time[j] = q + 1

        # 6. Move on.
        _spread(end, spare)
        for m in range(size):
            y[m] = trial[m] if spare[m] > -np.inf else y[m]
        for m in range(size):
            slopes[0, m] = trial_slope[m] if spare[m] > -np.inf else slopes[0, m]
        for j in range(lanes):
            t[j] = max(t[j], end[j])
            if t[j] == final and run[j] >= 0:
                run[j], stop[j] = -1, final
                unfinished -= 1
