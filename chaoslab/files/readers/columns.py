"""A column of maturities beside a column of yields or prices, with dates if it is a history."""

import datetime as dt
import math
import re
from typing import Any

from chaoslab.errors import InputError
from chaoslab.files.readers import units
from chaoslab.files.readers.cells import Settled, is_missing, is_number, number, parse_time, quoted, time
from chaoslab.files.readers.curves import Clues, CurveRow, curve_reading, kind_in
from chaoslab.files.readers.dates import is_date, read_dates
from chaoslab.files.readers.settings import Settings
from chaoslab.files.readers.table import Reading, Row, Table, find_column, left_out, names_maturities, words

_DATE = r"^(?!.*(maturit|redemption))(.*\bdate\b|as of)"
_INSTRUMENT = re.compile(r"(deposit|depo|future|fra|swap|swaption|cap|caplet)s?\b")
_QUOTE_FILE = "Give them as a quote file, with the columns kind,expiry,tenor,value."
_UNIT = r"\W*(in )?(years?|yrs|months?|days?|%|per ?cent|bps?|decimals?)?\W*"


def read_columns(table: Table, settings: Settings) -> Reading | None:
    header = _header(table)
    if header is None:
        return None
    first = next(iter(table.below(header)))
    times_at = _maturity_column(header)
    dates_at = _date_column(header, first, times_at)
    if times_at is None:
        times_at = _unnamed_maturity_column(table, header, first, dates_at)
        if dates_at is not None and not isinstance(parse_time(first.at(times_at)), Settled):
            return None  # Dates beside unnamed numbers are time series, not maturities.
    values_at = _value_column(table, header, {dates_at, times_at}, settings)
    if times_at is None or values_at is None:
        return None

    rows: list[Row] = []
    skipped: list[Row] = []
    for row in table.below(header):
        value, maturity = row.at(values_at), row.at(times_at)
        is_quote = is_number(value) or (not is_missing(value) and parse_time(maturity) is not None)
        if is_quote and rows and skipped and skipped[-1].line > rows[-1].line:
            _refuse_second_header(table, skipped[-1], times_at, values_at)
        (rows if is_quote else skipped).append(row)
    _refuse_other_quotes(table, header, rows, values_at)
    dates: dict[Any, Any] = {"": None}
    notes: list[str] = []
    if dates_at is not None:
        dates, notes = read_dates(
            ((row.line, row.at(dates_at)) for row in rows), table.where, settings.dayfirst
        )
    times = _times(table, rows, times_at, [dates[row.at(dates_at)] for row in rows], settings)
    per_year, unit_note = units.time_unit(times, str(header.at(times_at)), table, settings)

    points = []
    for row, maturity in zip(rows, times, strict=True):
        point = CurveRow(dates[row.at(dates_at)], row.line, [units.scaled(maturity, per_year)], [math.nan])
        try:
            points.append(point._replace(values=[number(row.at(values_at), table.where(row.line))]))
        except InputError as error:
            points.append(point._replace(problem=str(error)))
    heading = str(header.at(values_at))
    if not any(header.cells):
        _refuse_swapped(table, times, [point.values[0] for point in points])
    reading = curve_reading(points, Clues(heading, table.title(header)), table, settings)
    reading.notes += [f"The values came from the column {heading!r}."] * (len(header.cells) > 2)
    reading.notes += unit_note + notes + left_out([row.line for row in skipped], "with no quote")
    return reading


def _maturity_column(header: Row) -> int | None:
    named = [column for column, cell in enumerate(header.cells) if names_maturities(cell)]
    # "Day" may head the dates, if a plainer word heads the maturities.
    return min(named, key=lambda column: words(header.at(column)) in ("day", "month", "year"), default=None)


def _date_column(header: Row, first: Row, times_at: int | None) -> int | None:
    if (named := find_column(header, _DATE)) is not None:
        return named
    for column, cell in enumerate(first.cells):
        is_maturity = column == times_at or re.search(r"maturit|redemp|end|expir", words(header.at(column)))
        if is_date(cell) and not is_number(cell) and not is_maturity and len(first.cells) > 2:
            return column
    return None


def _unnamed_maturity_column(table: Table, header: Row, first: Row, dates_at: int | None) -> int | None:
    """The column of labels, or else the only column of numbers that is not the curve."""
    times = {
        i: t for i, cell in enumerate(first.cells) if i != dates_at and (t := parse_time(cell)) is not None
    }
    if labels := [column for column, value in times.items() if isinstance(value, Settled)]:
        return labels[0]
    others = [column for column in times if not _meaning(header.at(column))]
    if len(others) > 1 and len(times) > 2 and dates_at is None:
        names = ", ".join(repr(header.at(column)) for column in others[:6])
        raise InputError(f"{table} does not say which column is the maturity ({names}): head it 'maturity'.")
    return next(iter(others or times), None)


def _meaning(heading: Any) -> str:
    return kind_in(heading) or ("rate" if re.search("yield|rate", words(heading)) else "")


def _refuse_second_header(table: Table, row: Row, *columns: int) -> None:
    if all(parse_time(row.at(column)) is None and not is_missing(row.at(column)) for column in columns):
        raise InputError(f"A different header starts at {table.where(row.line)}: split the file there.")


def _refuse_other_quotes(table: Table, header: Row, rows: list[Row], values_at: int) -> None:
    about = words(f"{table.title(header)} {table.sheet} {' '.join(map(str, header.cells))}")
    if re.search(r"\bvol(s|atilit\w+)?\b", about) and not _meaning(header.at(values_at)):
        raise InputError(f"{table} lists vols. {_QUOTE_FILE}")
    for row in rows[:1000]:
        for cell in row.cells:
            if _INSTRUMENT.match(words(cell)) and kind_in(header.at(values_at)) not in ("zero", "discount"):
                raise InputError(f"{table} lists instruments, such as {quoted(cell)}. {_QUOTE_FILE}")


def _refuse_swapped(table: Table, times: list[float], values: list[float]) -> None:
    bare_times, bare_values = units.bare(times), units.bare(values)
    like_years = bare_values.size > 2 and (bare_values % 0.25 == 0).all() and (bare_values % 1 == 0).sum() > 2
    if (
        like_years
        and bare_times.size
        and (bare_times % 0.25 != 0).any()
        and bare_times.max() < bare_values.max()
    ):
        raise InputError(
            f"The second column of {table} looks more like maturities than the first. "
            "Head the columns 'maturity' and 'yield'."
        )


def _header(table: Table) -> Row | None:
    """The row of headings above the first row of numbers, or blank headings if there is none."""
    for position, row in enumerate(table.head):
        numeric = [
            cell for cell in row.cells if is_number(cell) or parse_time(cell) is not None or is_date(cell)
        ]
        if sum(isinstance(parse_time(cell), Settled) for cell in row.cells) > 1:
            return None  # Maturities run across this table.
        if len(numeric) > 1 and any(map(is_number, numeric)):
            above = [r for r in table.head[:position] if all(parse_time(cell) is None for cell in r.cells)]
            break
    else:
        return None
    wide_enough = [r for r in above if len(r.cells) >= len(row.cells) - 1 and len(r.cells) > 1]
    named = [r for r in wide_enough if _maturity_column(r) is not None]
    if not wide_enough or not (named or wide_enough[-1] is above[-1]):
        blank = Row(above[-1].line if above else 0, [""] * len(row.cells))
        return blank if sum(cell != "" for cell in row.cells) == 2 else None
    header = (named or wide_enough)[-1]
    if all(re.fullmatch(_UNIT, words(cell)) for cell in above[-1].cells) and len(wide_enough) > 1:
        # Units on a row of their own belong to the headings over them.
        top, bottom = wide_enough[-2], above[-1]
        return Row(bottom.line, [f"{cell} {bottom.at(i)}".strip() for i, cell in enumerate(top.cells)])
    return header


def _value_column(table: Table, header: Row, taken: set[int | None], settings: Settings) -> int | None:
    sample = [row for row in table.head if row.line > header.line]
    numeric = [
        i for i in range(len(header.cells)) if i not in taken and any(is_number(r.at(i)) for r in sample)
    ]
    headings = {column: words(header.at(column)) for column in numeric}
    if any(re.fullmatch(r"(coupon|cpn)( rate)?\W*", text) for text in headings.values()):
        raise InputError(f"{table} lists coupon bonds. Give zero-coupon prices, zero rates or par yields.")
    if len(numeric) < 2:
        return numeric[0] if numeric else None
    kinds = {column: _meaning(text) for column, text in headings.items()}
    for wanted in (settings.curve, "zero", "rate", "discount", "par", "swap", "forward", ""):
        matches = [column for column, kind in kinds.items() if kind == wanted]
        if len(matches) == 1:
            return matches[0]
        if matches:
            break
    names = ", ".join(repr(header.at(column)) for column in matches[:6])
    raise InputError(f"{table} has several columns that could be the curve ({names}): keep one.")


def _times(
    table: Table, rows: list[Row], column: int, todays: list[dt.date | None], settings: Settings
) -> list[float]:
    if not rows or parse_time(rows[0].at(column)) is not None or not is_date(rows[0].at(column)):
        return [time(row.at(column), "maturity", table.where(row.line)) for row in rows]
    ends, _ = read_dates(((row.line, row.at(column)) for row in rows), table.where, settings.dayfirst)
    if None in todays:
        raise InputError(
            f"The maturities in {table} are dates: add a column 'date' with the day of the quotes."
        )
    return [
        Settled((ends[row.at(column)] - today).days / 365)
        for row, today in zip(rows, todays, strict=True)
        if today
    ]
