"""Dates by maturities: the tables of the Bank of England, the Federal Reserve, the US Treasury and others."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import zip_longest
from typing import Any

from chaoslab.errors import InputError
from chaoslab.files.readers import units
from chaoslab.files.readers.cells import (
    PER_YEAR,
    PERIODS,
    Settled,
    is_number,
    number,
    parse_time,
    period_in_years,
    quoted,
)
from chaoslab.files.readers.curves import CurveRow, curve_reading, kind_in
from chaoslab.files.readers.dates import is_date, read_dates
from chaoslab.files.readers.publishers import TREASURY, publisher_clues
from chaoslab.files.readers.settings import Settings
from chaoslab.files.readers.table import (
    Reading,
    Row,
    Table,
    left_out,
    names_maturities,
    unused_columns,
    words,
)

_PREFERENCE = ("zero", "discount", None, "par", "swap", "forward")


def read_wide(table: Table, settings: Settings) -> Reading | None:
    for position, header in enumerate(table.head):
        following = table.head[position + 1 : position + 16]
        dated = sum(map(is_date, header.cells))
        if dated > 1 and dated == len(header.cells) - 1 and following and _starts_with_time(following[0]):
            return read_wide(_transposed(table, header), settings)
        families = {} if dated else _families(header)
        used = {column for family in families.values() for column in family}
        spare = [column for column in range(len(header.cells)) if column not in used] if families else []
        for column in spare:
            if any(is_date(row.at(column)) for row in following):
                return _read(table, header, column, families, settings)
        curves = [row for row in following if any(is_number(row.at(column)) for column in used)]
        if curves and _is_undated(header, curves[0], used):
            if len(curves) > 1:
                raise InputError(
                    f"{table} has several curves, but {quoted(curves[0].cells[0])} in row {curves[0].line} "
                    "is not a date. Keep one row, or start each with a date like 2009-06-30."
                )
            return _read(table, header, None, families, settings)
    return None


def _starts_with_time(row: Row) -> bool:
    return parse_time(row.at(0)) is not None


def _transposed(table: Table, header: Row) -> Table:
    def read() -> Iterator[Any]:
        yield [table.title(header)]
        yield from zip_longest(header.cells, *(row.cells for row in table.below(header)), fillvalue="")

    return replace(table, file=f"{table.file} (turned on its side)", read=read)


def _is_undated(header: Row, row: Row, used: set[int]) -> bool:
    """Whether `header` is surely maturities, and `row` a curve rather than a line of a grid."""
    labelled = all(isinstance(parse_time(header.at(column)), Settled) for column in used)
    beside = range(min(used))
    cornered = any(names_maturities(header.at(column)) for column in beside)
    in_grid = any(
        parse_time(row.at(column)) is not None for column in {*beside, len(header.cells) - 1} - used
    )
    in_grid = in_grid or isinstance(parse_time(row.at(0)), Settled)
    return len(used) > 2 and (labelled or cornered) and not in_grid


def _families(header: Row) -> dict[str, dict[int, float]]:
    """The maturity of each column, grouped by the rest of its heading: SVENY01 and SVENY02 go together."""
    families: dict[str, dict[int, float]] = {}
    for column, cell in enumerate(header.cells):
        text, maturity, rest = words(cell), parse_time(cell), ""
        if maturity is None and (match := re.fullmatch(r"zc(\d{3,4})yr", text)):
            maturity, rest = Settled(int(match[1]) / 100), "zc"
        elif maturity is None and (match := re.fullmatch(r"([ym]) ?(\d+(?:\.\d+)?)", text)):
            maturity = Settled(float(match[2]) / PER_YEAR[match[1]])
        elif maturity is None and (match := re.fullmatch(r"([a-z]+|sven1f) ?(\d+(?:\.\d+)?)", text)):
            if kind_in(match[1]) or match[1] in ("yield", "year"):
                maturity, rest = float(match[2]), match[1]
        elif maturity is None and len(text) < 400:
            # "1Y x 5Y" holds two different periods, and so is no maturity.
            periods = {period_in_years(match) for match in PERIODS.finditer(text)}
            if len(periods) == 1:
                maturity, rest = periods.pop(), words(PERIODS.sub(" ", text))
        if maturity is not None:
            families.setdefault(rest, {})[column] = maturity
    return families if any(len(family) > 1 for family in families.values()) else {}


def _choose(families: dict[str, dict[int, float]], table: Table, settings: Settings) -> str:
    order = (settings.curve, *_PREFERENCE) if settings.curve else _PREFERENCE
    curves = [name for name, family in families.items() if len(family) > 1]
    best = min(order.index(kind_in(name)) for name in curves)
    chosen = [name for name in curves if kind_in(name) == order[best]]
    if len(chosen) > 1:
        raise InputError(
            f"{table} holds several curves ({', '.join(map(repr, chosen))}): keep the columns of one."
        )
    return chosen[0]


def _read(
    table: Table,
    header: Row,
    date_column: int | None,
    families: dict[str, dict[int, float]],
    settings: Settings,
) -> Reading:
    family = _choose(families, table, settings)
    columns = families[family]
    corner = " ".join(str(cell) for cell in header.cells[: min(columns)])
    clues = publisher_clues(table, header, family, columns, settings)
    if date_column is None:
        # A lone curve says what it is at the start of its row.
        labels = (str(cell) for row in table.below(header) for cell in row.cells[: min(columns)])
        clues = replace(clues, heading=" ".join([family, *labels]))
        clues = replace(clues, kind=None) if kind_in(clues.heading) else clues
    per_year, notes = units.time_unit(columns.values(), "years" if clues.kind else corner, table, settings)
    maturities = [units.scaled(maturity, per_year) for maturity in columns.values()]

    found, empty, undated = [], [], []
    for row in table.below(header):
        values, problem = _values(row, columns, table)
        if date_column is not None and not re.search(r"\d", str(row.at(date_column))):
            if sum(isinstance(parse_time(cell), Settled) for cell in row.cells) > 1:
                raise InputError(
                    f"A different header starts at {table.where(row.line)}: split the file there."
                )
            undated.append(row.line)
        elif all(map(math.isnan, values)) and not (problem and is_date(row.at(date_column))):
            empty.append(row.line)
        else:
            found.append((row.at(date_column), CurveRow(None, row.line, maturities, values, problem)))
    dates: dict[Any, Any] = {"": None}
    if date_column is not None:
        habit = False if clues.publisher == TREASURY else None
        dates, order = read_dates(
            ((row.line, cell) for cell, row in found), table.where, settings.dayfirst, habit
        )
        notes += order
    reading = curve_reading([row._replace(date=dates[cell]) for cell, row in found], clues, table, settings)

    notes += unused_columns(header, {*columns, date_column or 0})
    reading.notes += notes + left_out(empty, "with no quotes") + left_out(undated, "with no date")
    return reading


def _values(row: Row, columns: dict[int, float], table: Table) -> tuple[list[float], str]:
    where = table.where(row.line)
    try:
        return [number(row.at(column), where) for column in columns], ""
    except InputError as error:
        return [1.0 if is_number(row.at(column)) else math.nan for column in columns], str(error)
