"""Which layout a table has, and which sheets of a workbook to use."""

import re
from itertools import combinations

from chaoslab.errors import InputError, unknown
from chaoslab.files.readers.cells import quoted
from chaoslab.files.readers.columns import read_columns
from chaoslab.files.readers.curves import kind_in
from chaoslab.files.readers.gilts import read_gilts
from chaoslab.files.readers.grid import read_grid
from chaoslab.files.readers.quote_file import read_quote_file
from chaoslab.files.readers.series import read_series
from chaoslab.files.readers.settings import Settings
from chaoslab.files.readers.table import Reading, Table, words
from chaoslab.files.readers.wide import read_wide

# Each returns None for a table that is not its own. The more particular come first.
_LAYOUTS = (read_gilts, read_quote_file, read_series, read_wide, read_grid, read_columns)


def read_tables(tables: list[Table], settings: Settings) -> list[Reading]:
    """The quotes in one source: its only table, or the sheets of a workbook that hold any."""
    found, curves = [], []
    for table in _wanted(tables, settings):
        for layout in _LAYOUTS:
            try:
                reading = layout(table, settings)
            except InputError as error:
                other_sheets = len(tables) > 1 and settings.sheet is None
                raise InputError(f"{error}{' To read another sheet, pass sheet=.' * other_sheets}") from None
            if reading is not None:
                reading.notes[:0] = [f"Read the sheet {table.sheet!r} of {table.file}."] * (len(tables) > 1)
                found.append(reading)
                curves += [(table, reading)] * (layout in (read_series, read_wide, read_columns))
                break
    for (one, first), (other, second) in combinations(curves, 2):
        if first.days.keys() & second.days.keys():
            raise InputError(
                f"{one.file} has curves on the sheets {one.sheet!r} and {other.sheet!r}: "
                f"choose one, as in sheet={one.sheet!r}."
            )
    if not any(reading.days for reading in found):
        raise InputError(_nothing_found(tables, recognised=bool(found)))
    return found


def _wanted(tables: list[Table], settings: Settings) -> list[Table]:
    if settings.sheet is not None and tables and tables[0].sheet:
        named = [table for table in tables if words(table.sheet) == words(settings.sheet)]
        if not named:
            raise unknown("sheet", settings.sheet, [table.sheet for table in tables])
        return named
    # The Bank of England puts forward curves, and a finer short end, beside its spot curve.
    kind = "forward" if settings.curve == "forward" else "zero"
    main = [table for table in tables if kind_in(table.sheet) == kind and "short" not in words(table.sheet)]
    beside = r"forward|fwd|short|spot"
    return [
        table for table in tables if not main or table in main or not re.search(beside, words(table.sheet))
    ]


def _nothing_found(tables: list[Table], recognised: bool) -> str:
    filled = [table for table in tables if table.head]
    if not filled:
        return f"{tables[0].file if tables else 'The workbook'} is empty."
    if recognised:
        return f"{filled[0].file} has headings but no quotes under them."
    start = ", ".join(map(quoted, filled[0].head[0].cells[:4]))
    return (
        f"No table with quotes in it was found in {filled[0].file}, which begins {start}. These layouts "
        "are read: columns of maturity and yield (or price); dates by maturities; a grid of swaption "
        "vols; DMO gilt prices; and a quote file with the columns kind,expiry,tenor,value."
    )
