"""Export the committed notebooks: the course as linked pages, or the talk as slides."""

import argparse
import re
from pathlib import Path

import nbformat
from nbconvert import HTMLExporter, SlidesExporter
from nbformat.v4 import new_markdown_cell

from episim import _course as course
from episim._files import NOTEBOOKS

DECK = "04_volpatto_talk"
DECK_STYLE = """<style>
.reveal .jp-RenderedMarkdown { font-size: 20px !important }
.reveal .jp-RenderedHTMLCommon table { font-size: 13px }
.reveal .jp-RenderedImage img { display: block; margin: auto; max-height: 470px }
.reveal [style*="text-align:left"]:last-child { display: none }  /* the ledger's notes */
</style></head>"""


def fold(cell: nbformat.NotebookNode) -> nbformat.NotebookNode:
    """A page has no folded cells, so a solution becomes a block that opens on a click."""
    if cell.cell_type != "code" or "solution" not in cell.metadata.get("tags", []):
        return cell
    code = re.sub(r"^# Solution.*\n", "", cell.source)
    return new_markdown_cell(
        f"<details><summary>Solution</summary>\n\n```python\n{code}\n```\n\n</details>"
    )


def pages(folder: Path) -> None:
    names = course.find()
    notebooks = {name: nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4) for name in names}
    titles = {name: notebooks[name].cells[0].source.splitlines()[0][2:] for name in names}
    contents = "# episim\n\n" + "".join(f"- [{titles[name]}]({name}.html)\n" for name in names)
    for k, notebook in enumerate(notebooks.values()):
        links = [f"[← {titles[name]}]({name}.html)" for name in names[max(k - 1, 0) : k]]
        links += ["[Contents](index.html)"]
        links += [f"[{titles[name]} →]({name}.html)" for name in names[k + 1 : k + 2]]
        top, bottom = (new_markdown_cell(" · ".join(links)) for _ in range(2))
        notebook.cells = [top, *map(fold, notebook.cells), bottom]
    notebooks["index"] = nbformat.v4.new_notebook(cells=[new_markdown_cell(contents)])
    for name, notebook in notebooks.items():
        about = {"metadata": {"name": titles.get(name, "episim")}}
        page, _ = HTMLExporter().from_notebook_node(notebook, about)
        page = re.sub(r'(href="\d\d_\w+)\.ipynb', r"\1.html", page)
        (folder / f"{name}.html").write_text(page, encoding="utf-8")


def slides(folder: Path) -> None:
    notebook = nbformat.read(NOTEBOOKS / f"{DECK}.ipynb", 4)
    exporter = SlidesExporter(exclude_input=True, exclude_output_prompt=True, reveal_number="c/t")
    deck, _ = exporter.from_notebook_node(notebook, {"metadata": {"name": DECK}})
    (folder / f"{DECK}.slides.html").write_text(deck.replace("</head>", DECK_STYLE), "utf-8")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=["html", "slides"])
    parser.add_argument("folder", type=Path)
    options = parser.parse_args()
    options.folder.mkdir(parents=True, exist_ok=True)
    (pages if options.kind == "html" else slides)(options.folder)
    print(f"Written to {options.folder}")
