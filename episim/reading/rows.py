"""Turn a file into numbered rows of text, whatever its format and encoding."""

import codecs
import csv
import io
import os
import re
import zipfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

Source = str | os.PathLike[str] | bytes | bytearray | memoryview | BinaryIO
Rows = Iterator[tuple[int, list[str]]]

MAX_BYTES = 500_000_000
MAX_WORKBOOK_BYTES = 100_000_000  # unpacked; a workbook is far slower to read than text
ACCENTS = "áâãçéêíóôõúüñÓ"
OTHER_FORMATS = {
    b"\xd0\xcf\x11\xe0": "an old or password-protected Excel file: save it as .xlsx or CSV",
    b"\x1f\x8b": "compressed with gzip: unpack it first",
    b"%PDF": "a PDF: copy its table into a spreadsheet, and save that as CSV",
}


@contextmanager
def opened(source: Source) -> Iterator[tuple[BinaryIO, str]]:
    """Give the source as a stream that can be rewound, and the file's name if it has one."""
    if isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.exists():
            raise FileNotFoundError(f"There is no file {str(source)!r}.")
        if not path.is_file():
            raise ValueError(f"{str(source)!r} is a folder or a device, not a file.")
        with path.open("rb") as file:
            yield file, path.name
    elif isinstance(source, bytes | bytearray | memoryview):
        yield io.BytesIO(source), ""
    elif hasattr(source, "read") and isinstance(source.read(0), bytes):
        stream = source if source.seekable() else io.BytesIO(source.read(MAX_BYTES + 1))
        yield stream, Path(str(getattr(source, "name", ""))).name
    else:
        raise TypeError("The source must be a path, bytes, or a file opened with mode 'rb'.")


def tables(stream: BinaryIO, encoding: str | None) -> dict[str, Callable[[], Rows]]:
    """Every way to see the file as a table: one for each sheet, or for each separator."""
    size = stream.seek(0, os.SEEK_END)
    if size == 0:
        raise ValueError("The file is empty.")
    if size > MAX_BYTES:
        raise ValueError(
            f"The file has {size / 1e6:,.0f} MB, and the limit is {MAX_BYTES / 1e6:,.0f} MB. "
            "Save the rows of your region in a file of their own."
        )
    stream.seek(0)
    start = stream.read(4096)
    for signature, advice in OTHER_FORMATS.items():
        if start.startswith(signature):
            raise ValueError(f"The file is {advice}.")
    if start.startswith(b"PK\x03\x04"):
        return {sheet.title: partial(sheet_rows, sheet) for sheet in worksheets(stream)}
    encoding = encoding or find_encoding(stream, start)
    return {mark: partial(text_rows, stream, encoding, mark) for mark in ",;\t|"}


def find_encoding(stream: BinaryIO, start: bytes) -> str:
    """Trust a byte-order mark, then UTF-8, then the code page that spells the best Portuguese."""
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if start.count(0) > len(start) / 4:
        return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"
    stream.seek(0)
    some_utf8 = False
    while block := stream.read(1 << 20) + stream.readline():
        valid = block.decode("utf-8", "ignore")
        some_utf8 = some_utf8 or any(letter in valid for letter in ACCENTS)
        if len(valid.encode()) == len(block):
            continue
        if some_utf8 or re.search(rb"[\x80-\xff]{4}", block):
            raise ValueError(
                "The file is not all UTF-8, nor in a Western code page. Save it as UTF-8, or "
                "pass its encoding, such as encoding='cp1251' or encoding='utf-8'."
            )
        if not re.search(rb"[\x80-\xa2\xc6]", block):  # where DOS and old Macs keep their accents
            return "cp1252"
        texts = {page: block.decode(page, "replace") for page in ("cp1252", "cp850", "macroman")}
        return max(texts, key=lambda page: sum(map(texts[page].count, ACCENTS)))
    return "utf-8-sig"


def text_rows(stream: BinaryIO, encoding: str, separator: str) -> Rows:
    stream.seek(0)
    text = io.TextIOWrapper(stream, encoding, errors="replace", newline="")
    reader = csv.reader(text, delimiter=separator, skipinitialspace=True)
    line = 1
    try:
        for row in reader:
            if reader.line_num > line:  # a cell may hold several lines, but not whole rows
                inner = [part for cell in row for part in cell.splitlines()[1:]]
                if any(t.count(separator) >= len(row) - 1 and re.search(r"\d", t) for t in inner):
                    raise csv.Error("a quotation mark is not closed")
            yield line, row
            line = reader.line_num + 1
    except csv.Error as error:
        raise ValueError(f"Line {line} cannot be split into cells: {error}.") from None
    finally:
        if not stream.closed:
            text.detach()  # or the wrapper would close the caller's file


def worksheets(stream: BinaryIO) -> list[Any]:
    import openpyxl

    try:
        size = sum(part.file_size for part in zipfile.ZipFile(stream).infolist())
        if size <= MAX_WORKBOOK_BYTES:
            return list(openpyxl.load_workbook(stream, read_only=True, data_only=True).worksheets)
    except (zipfile.BadZipFile, KeyError, OSError, SyntaxError):
        raise ValueError(
            "The file is an archive, but not a readable .xlsx workbook: unpack it, "
            "or save it again as .xlsx or CSV."
        ) from None
    raise ValueError(
        f"The file unpacks to {size / 1e6:,.0f} MB, and the limit for a workbook is "
        f"{MAX_WORKBOOK_BYTES / 1e6:,.0f} MB. Save it as CSV."
    )


def sheet_rows(sheet: Any) -> Rows:
    def text(cell: object) -> str:
        if isinstance(cell, float):  # a true 1.234 must not look like one thousand and more
            return f"{cell:.0f}" if cell.is_integer() else f"{cell:.6f}"
        return "" if cell is None else str(cell)

    sheet.reset_dimensions()  # some programs record the wrong size
    for line, row in enumerate(sheet.iter_rows(values_only=True), start=1):
        yield line, [text(cell) for cell in row]
