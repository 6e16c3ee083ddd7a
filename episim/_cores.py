"""Share work among the cores that this process is really granted."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

CGROUP = Path("/sys/fs/cgroup")


def _quota() -> float:
    """The container's share of CPU time, in cores. Binder shows many CPUs and grants one."""
    for files in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = " ".join((CGROUP / name).read_text() for name in files).split()
            if int(quota) > 0:
                return int(quota) / int(period)
        except (OSError, ValueError):  # no such file, or the word "max"
            continue
    return float("inf")


def granted() -> int:
    """The least of the process's CPU affinity, its container's quota and EPISIM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    cap = os.environ.get("EPISIM_THREADS") or "inf"
    if cap != "inf" and not cap.isdigit():
        raise ValueError(f"EPISIM_THREADS must be a whole number, not {cap!r}")
    return max(1, int(min(cores or 1, _quota(), float(cap))))


def in_parallel(work: Callable[[Item], Result], items: Iterable[Item]) -> list[Result]:
    """`[work(item) for item in items]` on threads, which pays when `work` releases the GIL."""
    items = list(items)
    threads = min(granted(), len(items)) if len(items) > 1 else 1
    if threads == 1:
        return [work(item) for item in items]
    with ThreadPoolExecutor(threads) as pool:
        return list(pool.map(work, items))
