"""How the benchmarks measure."""

import time
import tracemalloc


def best_of(calls, rounds):
    """The least seconds that each call took. They take turns, so that noise falls on all alike."""
    best = dict.fromkeys(calls, float("inf"))
    for _ in range(rounds):
        for name, call in calls.items():
            began = time.perf_counter()
            call()
            best[name] = min(best[name], time.perf_counter() - began)
    return best


def peak_megabytes(call):
    tracemalloc.start()
    call()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak / 1e6


def row(name, result):
    print(f"{name:<44}{result}", flush=True)
