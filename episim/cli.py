"""The `episim` command."""

import argparse
import csv
import os
import re
import sys
import textwrap
from collections.abc import Sequence
from pathlib import Path

from episim._files import IN_CHECKOUT, NOTEBOOKS

COLUMNS = ["paper", "id", "where", "printed", "computed", "verdict", "note"]


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="episim", description="Learn epidemic modelling by verifying four papers on COVID-19."
    )
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, summary: str, more: str) -> argparse.ArgumentParser:
        description = f"{summary[0].upper()}{summary[1:]}. {more}"
        return commands.add_parser(name, help=summary, description=description)

    command(
        "lab", "open the course in JupyterLab",
        "The notebooks are first copied to DIR; a file that you have changed there is never "
        "overwritten. Options after DIR, such as --no-browser or --port=8890, go to JupyterLab.",
    ).add_argument(
        "folder", nargs="?", type=Path, metavar="DIR",
        help="default: a checkout's own notebooks/, or else ./episim-notebooks",
    )  # fmt: skip
    verify = command(
        "verify", "run notebooks and print their ledgers",
        "Exits with 1 if a notebook fails, or if a verdict is not the one on record.",
    )  # fmt: skip
    verify.add_argument(
        "names", nargs="*", metavar="NAME", help="part of a name, such as 03 or cotta; default: all"
    )
    verify.add_argument("--csv", type=Path, metavar="FILE", help="also write the ledger as CSV")
    command(
        "handout", "write students' copies, without solutions",
        "The self-checks still work. A file that has been changed in DIR is never overwritten.",
    ).add_argument("folder", type=Path, metavar="DIR", help="made if need be")  # fmt: skip
    return parser


def _deliver(files: dict[str, bytes], folder: Path) -> None:
    from episim import _course as course

    if folder.resolve() == NOTEBOOKS:
        raise ValueError("that folder holds the course's own notebooks: name another")
    for name in course.deliver(files, folder):
        print(f"Kept your own {name}.")
    print(f"The notebooks are in {folder}.", flush=True)


def _lab(folder: Path | None, options: list[str]) -> int:
    folder = folder or (NOTEBOOKS if IN_CHECKOUT else Path("episim-notebooks"))
    if folder.resolve() != NOTEBOOKS:
        files = [file for file in NOTEBOOKS.iterdir() if file.suffix in (".py", ".ipynb")]
        _deliver({file.name: file.read_bytes() for file in files}, folder)
    from jupyterlab import labapp

    os.environ["PATH"] = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    defaults = {
        "--ServerApp.root_dir": folder.resolve(),
        "--ServerApp.allow_root": True,
        "--LabApp.default_url": "/lab/tree/00_start_here.ipynb",
        # No pop-up about news over the figures, and no request for any.
        "--LabApp.app_settings_dir": Path(__file__).with_name("lab_settings"),
    }
    # By default an upload of over 10 MB would vanish.
    labapp.LabApp.serverapp_config["tornado_settings"] = {"websocket_max_message_size": 2**28}
    labapp.main([*(f"{name}={value}" for name, value in defaults.items()), *options])
    return 0


def _verify(words: Sequence[str], file: Path | None) -> int:
    from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

    from episim import _course as course
    from episim import ledger

    names, rows, faults = course.find(words), [], []
    if file:
        file.open("a").close()  # fail now, and not after the notebooks have run

    def progress(done: int, cells: int) -> None:
        if sys.stderr.isatty():
            print(f"  cell {done} of {cells}", end="\r", file=sys.stderr)

    for number, name in enumerate(names, 1):
        print(f"[{number}/{len(names)}] Running {name}…", file=sys.stderr, flush=True)
        notebook = course.read(name)
        try:
            course.execute(notebook, progress)
        except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
            faults.append(f"{name} failed: " + re.sub(r"\x1b\[[\d;]*m", "", str(error)))
        if found := course.ledger_rows(notebook):
            print(f"\n{name}: {ledger.headline(found)}\n")
            for where, claim, printed, computed, verdict, note in map(ledger.cells, found):
                print(f"{verdict:<29} {printed} | ours: {computed or '–'}")
                print(textwrap.indent(textwrap.fill(f"{where}: {claim}. {note}", 94), "    "))
            rows += found
    if file:
        with file.open("w", encoding="utf-8", newline="") as stream:
            writer = csv.DictWriter(stream, COLUMNS, extrasaction="ignore")
            writer.writeheader()
            writer.writerows(rows)
    faults += ledger.changes(rows)
    print("\n".join(faults) or "\nAll ran, and no verdict has changed.", file=sys.stderr)
    return 1 if faults else 0


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    parser = _parser()
    options, rest = parser.parse_known_args(argv)
    if rest and options.command != "lab":
        parser.error(f"unrecognised arguments: {' '.join(rest)}")
    try:
        if options.command == "lab":
            return _lab(options.folder, rest)
        if options.command == "verify":
            return _verify(options.names, options.csv)
        from episim import _course as course

        _deliver({f"{name}.ipynb": course.handout(name) for name in course.find()}, options.folder)
        return 0
    except (OSError, ValueError) as error:
        print(f"episim: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
