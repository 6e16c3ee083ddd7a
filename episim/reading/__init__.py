"""Read case files as people really have them.

`rows` turns bytes into rows of text, `columns` finds what each column means, `records` files the
rows by place, `values` reads numbers and dates, `places` finds a region, and `counts` builds
the table.
"""

from episim.reading.counts import CaseFile, CountsWarning, read_counts

__all__ = ["CaseFile", "CountsWarning", "read_counts"]
