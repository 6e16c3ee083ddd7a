"""Run the benchmarks that are named, or all of them, each in a new process on one core."""

import os
import subprocess
import sys
from pathlib import Path

if hasattr(os, "sched_setaffinity"):
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
os.environ.update(EPISIM_THREADS="1", OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1")

for name in sys.argv[1:] or ["solver", "startup", "calibration", "risk", "reader", "notebooks"]:
    print(f"\n# {name}", flush=True)
    subprocess.run([sys.executable, Path(__file__).with_name(f"{name}.py")], check=True)
