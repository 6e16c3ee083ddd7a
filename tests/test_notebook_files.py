"""The committed notebooks: in step with their scripts, and fit to be read without a kernel."""

import asyncio
import os
import re
import shutil

import nbformat
import pytest
from jupytext import TextFileContentsManager

from episim import _course as course
from episim import ledger
from episim._files import NOTEBOOKS

pytestmark = pytest.mark.parametrize("name", course.find())


def committed(name):
    return nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4)


def code(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def test_the_script_and_the_notebook_are_in_step(name):
    def cells(notebook):
        return [(c.cell_type, c.source, c.metadata.get("tags")) for c in notebook.cells]

    assert cells(committed(name)) == cells(course.read(name)), f"run tools/build.py {name}"


def test_it_was_run_from_the_top_and_its_verdicts_are_those_on_record(name):
    notebook = committed(name)
    counts = [cell.execution_count for cell in code(notebook)]
    assert counts == list(range(1, len(counts) + 1))
    if rows := course.ledger_rows(notebook):
        on_record = {k: row["recorded"] for k, row in ledger.claims(rows[0]["paper"]).items()}
        assert {row["id"]: row["verdict"] for row in rows} == on_record


def test_it_renders_on_github(name):
    notebook, file = committed(name), NOTEBOOKS / f"{name}.ipynb"
    nbformat.validate(notebook)
    assert file.stat().st_size < 1.5e6
    assert "widgets" not in notebook.metadata
    outputs = [output for cell in code(notebook) for output in cell.outputs]
    assert not [o for o in outputs if o.output_type == "error" or "\r" in o.get("text", "")]
    assert "vnd.jupyter.widget" not in file.read_text(encoding="utf-8")
    panels = [o.data for o in outputs if o.get("data", {}).get("text/plain", "")[:9] == "Controls:"]
    assert panels and all("image/png" in data for data in panels)


def test_it_names_no_folder_of_the_machine_that_ran_it(name):
    for output in (output for cell in code(committed(name)) for output in cell.outputs):
        words = output.get("text") or output.data.get("text/plain", "")
        assert not re.search(r"site-packages|(^|\s)/\w+/\w+|[A-Z]:\\", words), words


def test_every_exercise_has_a_folded_solution_that_is_checked(name):
    notebook = course.read(name)
    text = "\n".join(cell.source for cell in notebook.cells)
    exercises = re.findall(r"^### Exercise (\S+)", text, re.MULTILINE)
    solutions = [c for c in code(notebook) if "solution" in c.metadata.get("tags", [])]
    assert 3 <= len(exercises) <= 5
    assert all(cell.metadata.jupyter.source_hidden for cell in solutions)
    for exercise, cell in zip(exercises, solutions, strict=True):
        assert f'assert episim.check("{exercise}", answer)' in cell.source


def test_a_notebook_newer_than_its_script_opens(name, tmp_path):
    script, notebook = (shutil.copy(NOTEBOOKS / f"{name}{s}", tmp_path) for s in (".py", ".ipynb"))
    os.utime(notebook, (os.path.getmtime(script) + 60,) * 2)
    opened = TextFileContentsManager(root_dir=str(tmp_path)).get(f"{name}.ipynb")
    opened = asyncio.run(opened) if asyncio.iscoroutine(opened) else opened
    assert any(cell.outputs for cell in code(opened["content"]))
