"""Each notebook from a cold kernel: its first figure, its whole run, its memory and its sliders."""

import json
import sys
import time

from measuring import row
from nbformat.v4 import new_code_cell

from episim import _course as course

# Runs as a last cell. A move is timed from the new value to the finished PNG.
PROBE = """
def probe():
    import gc, json, resource, statistics, time
    from episim._knobs import Panel
    began, medians = time.time(), []
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e3
    for panel in [thing for thing in gc.get_objects() if type(thing) is Panel]:
        moves = []
        for name, knob in panel.knobs.items():
            for share in [] if knob.options else [0.1, 0.3, 0.5, 0.7, 0.9]:
                t = time.perf_counter()
                panel.controls[name].value = knob.low + share * (knob.high - knob.low)
                moves.append(time.perf_counter() - t)
            panel.reset()
        medians += [round(1e3 * statistics.median(moves))] if moves else []
    print(json.dumps([began, peak, medians]))
probe()
"""

if __name__ == "__main__":
    for name in course.find(sys.argv[1:]):
        notebook, starts, began = course.read(name), [], time.time()
        notebook.cells.append(new_code_cell(PROBE))
        course.execute(notebook, lambda *_, starts=starts: starts.append(time.time()))
        ended, peak, sliders = json.loads(notebook.cells[-1].outputs[-1].text)
        first = next(
            k for k, cell in enumerate(notebook.cells) if "image/png" in str(cell.get("outputs"))
        )
        waits = f"{ended - began:.0f} s, first figure {starts[first + 1] - began:.1f} s"
        row(name, f"{waits}, {peak:.0f} MB, sliders {', '.join(map(str, sliders))} ms")
