"""The notebooks as files: find, run and copy them."""

import hashlib
import json
import os
import tempfile
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

import jupytext
import nbformat
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import AsyncKernelManager
from nbclient import NotebookClient
from nbformat import NotebookNode

from episim._files import NOTEBOOKS, stems

RECEIPT = ".episim-copies.json"  # in a student's folder: a digest of each file as we wrote it


def find(words: Sequence[str] = ()) -> list[str]:
    """The notebooks whose names contain any of the words, such as 03 or cotta; or all of them."""
    names = stems(NOTEBOOKS, ".py")
    wanted = [Path(word).stem.lower() for word in words]
    for word in wanted:
        if not any(word in name for name in names):
            raise ValueError(f"no notebook is called {word!r}. There are: {', '.join(names)}")
    return [name for name in names if not wanted or any(word in name for word in wanted)]


def read(name: str) -> NotebookNode:
    """A notebook without outputs, from its script."""
    notebook = jupytext.read(NOTEBOOKS / f"{name}.py")
    notebook.metadata.jupytext.pop("text_representation", None)
    for number, cell in enumerate(notebook.cells):
        cell.id = f"cell-{number}"
    return notebook


def execute(notebook: NotebookNode, progress: Callable[[int, int], None] | None = None) -> None:
    """Run a notebook in place, in a new kernel of this Python. A failing cell raises."""

    def report(cell: NotebookNode, cell_index: int) -> None:
        if progress:
            progress(cell_index + 1, len(notebook.cells))

    with tempfile.TemporaryDirectory() as private:
        manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
        if os.name == "posix":  # talk over a private socket, and open no port
            manager.transport, manager.ip = "ipc", f"{private}/kernel"
        NotebookClient(
            notebook, manager, timeout=900, on_cell_start=report, record_timing=False,
            store_widget_state=False, coalesce_streams=True,
        ).execute(cleanup_kc=True)  # fmt: skip


def run_until(name: str, wanted: str) -> dict[str, Any]:
    """Run a notebook's cells in this process until one defines `wanted`, and return its names."""
    names: dict[str, Any] = {}
    for cell in read(name).cells:
        if cell.cell_type == "code" and wanted not in names:
            exec(cell.source, names)
    return names


def ledger_rows(notebook: NotebookNode) -> list[dict[str, str]]:
    """The rows that `Ledger.close` left in an executed notebook."""
    outputs = (output for cell in notebook.cells for output in cell.get("outputs", []))
    return [
        row for output in outputs for row in output.get("metadata", {}).get("episim_ledger", [])
    ]


def handout(name: str) -> bytes:
    """A student's copy: one .ipynb, without the cells tagged "solution", and not yet run."""
    notebook: Any = read(name)
    notebook.cells = [c for c in notebook.cells if "solution" not in c.metadata.get("tags", [])]
    del notebook.metadata["jupytext"]
    return nbformat.writes(notebook).encode()


def deliver(files: Mapping[str, bytes], folder: Path) -> list[str]:
    """Write files into a folder, and return the names that were left as the student has them.

    A file is replaced only if it is just as an earlier delivery wrote it. A script and its .ipynb
    stay or go together, because jupytext would otherwise overwrite one from the other.
    """

    def digest(content: bytes) -> str:
        return hashlib.sha256(content).hexdigest()

    folder.mkdir(parents=True, exist_ok=True)
    try:
        receipt = dict(json.loads((folder / RECEIPT).read_text()))
    except (OSError, TypeError, ValueError):
        receipt = {}
    kept = []
    for stem in dict.fromkeys(Path(name).stem for name in files):
        names = [name for name in files if Path(name).stem == stem]
        there = [path for s in (".py", ".ipynb") if (path := folder / f"{stem}{s}").exists()]
        if any(
            path.name not in names
            or digest(path.read_bytes()) not in (receipt.get(path.name), digest(files[path.name]))
            for path in there
        ):
            kept += [path.name for path in there]
            continue
        for name in sorted(names):  # the script last: jupytext refuses an older one that differs
            (folder / name).write_bytes(files[name])
            receipt[name] = digest(files[name])
    (folder / RECEIPT).write_text(json.dumps(receipt, indent=1))
    return kept
