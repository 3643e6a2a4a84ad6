"""Our own format: a row a quote, under the headings kind, expiry, tenor and value."""

import datetime as dt
import math
import re
from collections import defaultdict
from functools import partial
from typing import Any

from chaoslab.errors import InputError, unknown
from chaoslab.files.readers import units
from chaoslab.files.readers.cells import Settled, is_missing, is_number, number, parse_time, time
from chaoslab.files.readers.curves import continuous
from chaoslab.files.readers.dates import read_dates
from chaoslab.files.readers.settings import Settings
from chaoslab.files.readers.table import Reading, Row, Table, find_column, left_out, unused_columns, words
from chaoslab.market.options import HIGHEST_BLACK_VOL, HIGHEST_NORMAL_VOL, HIGHEST_STRIKE
from chaoslab.market.quotes import CURVE_KINDS, VOL_KINDS, Day, Quote

_COLUMNS = ("kind", "expiry", "tenor", "value", "date", "strike", "period")
_FUTURE_LENGTH, _LOWEST_FUTURE_PRICE, _HIGHEST_RATE = 0.25, 50, 0.3

Record = tuple[str, dict[str, Any]]


def read_quote_file(table: Table, settings: Settings) -> Reading | None:
    header = next((row for row in table.head if _is_header(row)), None)
    if header is None:
        return None
    at = {name: find_column(header, rf"^{name}s?\W*(\(.*\))?$") for name in _COLUMNS}
    for name in _COLUMNS:
        if at[name] is None and name in ("kind", "tenor", "value"):
            raise InputError(
                f"{table} has no column {name!r}. A quote file has kind, expiry, tenor and value."
            )
        if sum(words(cell) == name for cell in header.cells) > 1:
            raise InputError(f"{table} has two columns called {name!r}: keep one.")
    rows: list[Row] = []
    blank: list[Row] = []
    for row in table.below(header):
        is_quote = is_number(row.at(at["value"])) or parse_time(row.at(at["tenor"])) is not None
        is_quote = is_quote and not str(row.cells[0]).startswith("#")
        (rows if is_quote and not is_missing(row.at(at["value"])) else blank).append(row)

    dates: dict[Any, Any] = defaultdict(lambda: None)
    notes: list[str] = []
    if any(row.at(at["date"]) != "" for row in rows):
        dates, notes = read_dates(
            ((row.line, row.at(at["date"])) for row in rows), table.where, settings.dayfirst
        )
    times = (parse_time(row.at(at[name])) for row in rows for name in ("expiry", "tenor"))
    per_year, time_note = units.time_unit(
        (t for t in times if t is not None), header.at(at["tenor"]), table, settings
    )
    unit = settings.units or units.stated_rate_unit([header.at(at["value"])])
    notes += time_note * (per_year != 1)
    notes.append(
        f"Values were read as {unit or 'decimal'}{'s' * (unit in (None, 'decimal'))} unless marked otherwise."
    )
    notes += unused_columns(header, at.values())

    by_date: dict[dt.date | None, list[Row]] = {}
    for row in rows:
        by_date.setdefault(dates[row.at(at["date"])], []).append(row)
    build = partial(
        _day, at=at, source=str(table), per_year=per_year, unit=unit, compounding=settings.compounding
    )
    days = {date: partial(build, day) for date, day in by_date.items()}
    return Reading(dict(days), notes + left_out([row.line for row in blank], "with no value"))


def _is_header(row: Row) -> bool:
    headings = {re.sub(r"\W.*", "", words(cell)) for cell in row.cells}
    return {"kind", "value"} <= headings or len(headings & {"kind", "expiry", "tenor", "value"}) > 2


def _day(
    rows: list[Row],
    *,
    at: dict[str, int | None],
    source: str,
    per_year: float,
    unit: str | None,
    compounding: str | None,
) -> Day:
    given = [
        _quote({name: row.at(at[name]) for name in at}, f"row {row.line} of {source}", per_year)
        for row in rows
    ]
    kinds = {quote.kind for quote in given}
    divisors = dict.fromkeys(kinds, units.DIVISORS[unit or "decimal"])
    notes = []
    for kind in sorted(kinds):
        sizes = units.bare(quote.value for quote in given if quote.kind == kind)
        if kind == "discount":
            divisors[kind], note = units.price_unit(sizes)
            notes += [note] * (divisors[kind] != 1)
        elif kind in VOL_KINDS and unit not in (None, "decimal"):
            divisors[kind] = units.vol_divisor(sizes, kind.endswith("_nvol"))
        elif kind == "zero":
            notes.append(f"Compounding of zero rates was read as {compounding or 'continuous'}.")
    quotes = []
    for quote in given:
        if unit is None:
            _require_decimals(quote)
        value = units.scaled(quote.value, divisors[quote.kind])
        value = continuous(value, compounding, quote.tenor) if quote.kind == "zero" else value
        strike = quote.strike and units.scaled(quote.strike, units.DIVISORS[unit or "decimal"])
        quotes.append(quote._replace(value=value, strike=strike))
    return Day(quotes, notes)


def _quote(cells: dict[str, Any], where: str, per_year: float) -> Quote:
    def years(name: str) -> float:
        return units.scaled(time(cells[name], name, where), per_year)

    kind = re.sub(r"[ -]+", "_", words(cells["kind"]))
    if kind not in CURVE_KINDS + VOL_KINDS:
        raise InputError(f"In {where}: {unknown('kind', cells['kind'], CURVE_KINDS + VOL_KINDS)}")
    is_option, starts_today = kind.startswith(("caplet", "swaption")), is_missing(cells["expiry"])
    expiry, tenor = 0.0 if starts_today and not is_option else years("expiry"), years("tenor")
    if expiry and kind in ("discount", "zero", "cap_vol", "cap_nvol"):
        raise InputError(
            f"The {kind} in {where} has an expiry. Leave it empty, and give the maturity as the tenor."
        )
    value = number(cells["value"], where)
    if kind == "future":
        value = Settled(1 - value / 100) if value > _LOWEST_FUTURE_PRICE else value
        if starts_today and tenor > _FUTURE_LENGTH:
            expiry, tenor = tenor - _FUTURE_LENGTH, _FUTURE_LENGTH
    strike = math.nan if words(cells["strike"]) == "atm" else number(cells["strike"], where)
    period = None if is_missing(cells["period"]) else years("period")
    if period is not None and period < 1 / 366:
        raise InputError(
            f"The period in {where} is {period:g}: give the years between payments, such as 0.5."
        )
    return Quote(kind, expiry, tenor, value, where, None if math.isnan(strike) else strike, period)


def _require_decimals(quote: Quote) -> None:
    limit = {"vol": HIGHEST_BLACK_VOL, "nvol": HIGHEST_NORMAL_VOL, "discount": math.inf}
    highest = limit.get(quote.kind.rpartition("_")[2], _HIGHEST_RATE)
    for what, value, most in (
        (quote.kind, quote.value, highest),
        ("strike", quote.strike or 0.0, HIGHEST_STRIKE),
    ):
        if abs(value) > most and not isinstance(value, Settled):
            raise InputError(
                f"The {what} in {quote.where} is {value:g}, which looks like a percentage or basis points. "
                "Write decimals (0.04) or the unit (4%, 90bp), or pass units='percent' or units='decimal'."
            )
