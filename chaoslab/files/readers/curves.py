"""What the numbers in a table of curves mean, whichever way the table is laid out."""

import datetime as dt
import math
import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from chaoslab.errors import InputError
from chaoslab.files.readers import units
from chaoslab.files.readers.settings import Settings
from chaoslab.files.readers.table import Reading, Table, words
from chaoslab.market.quotes import Day, Quote

# In order of precedence: "zero-coupon prices" are prices, and a "swap zero curve" holds zero rates.
KIND_WORDS = {
    "forward": r"forward|\bfwds?\b|\bsven1?f|(^|\.)if\b",
    "discount": r"discount(?! rate| yield)|price|\bdfs?\b",
    "zero": r"zero|spot|\bzcb?\b|\bstrips?\b|\bsveny|(^|\.)sr\b",
    "par": r"\bpar\b|\bsvenpy|(^|\.)py\b|constant.maturity|\bcmt\b|^dgs|^bc\b|treasury"
    r"|yield to maturity|\bytm\b",
    "swap": r"swap(?!tion)",
}
_COMPOUNDING_WORDS = {
    "continuous": r"continuous",
    "semiannual": r"semi.?annual",
    "annual": r"(?<!semi)(?<!semi.)annual(ly)?[ -]comp|compound\w*:? annual|[(,] ?annual(ly)?[),]"
    r"|effective annual|annual effective",
    "quarterly": r"quarterly[ -]comp|compound\w*:? quarterly",
    "simple": r"simpl[ey][ -](comp|interest|rate)|[(,] ?simple[),]",
}
_PER_YEAR = {"annual": 1, "semiannual": 2, "quarterly": 4}
_NOT_NOMINAL = re.compile(r"\b(real|inflation|index.linked|break.?even|spreads?)\b")
_LOWEST_RATE = -0.1
_DESCRIPTIONS = {
    "zero": "zero rates",
    "par": "par yields",
    "swap": "swap rates",
    "discount": "prices",
    "forward": "instantaneous forward rates, and integrated (flat before the first)",
}


class CurveRow(NamedTuple):
    """Values from one row, at maturities in years. A `problem` spoils only this row's date."""

    date: dt.date | None
    line: int
    maturities: Sequence[float]
    values: Sequence[float]
    problem: str = ""


@dataclass(frozen=True)
class Clues:
    """The words around the numbers, and what the layout's publisher is known to mean by them."""

    heading: str
    title: str
    publisher: str = ""
    kind: str | None = None
    unit: str | None = None
    compounding: str | None = None


def kind_in(text: str) -> str | None:
    return next((kind for kind, pattern in KIND_WORDS.items() if re.search(pattern, words(text))), None)


def curve_reading(rows: list[CurveRow], clues: Clues, table: Table, settings: Settings) -> Reading:
    by_date: dict[dt.date | None, list[CurveRow]] = {}
    for row in rows:
        by_date.setdefault(row.date, []).append(row)
    curves = [[value for row in day for value in row.values] for day in by_date.values()]
    sizes = units.bare(value for curve in curves for value in curve)
    kind, kind_note = _kind(clues, table, settings, bool(sizes.size and np.median(sizes) > 0.3))
    if kind == "discount":
        divisor, unit_note = units.price_unit(sizes)
    else:
        written = units.stated_rate_unit([clues.heading, "" if clues.unit else clues.title])
        longest = max((max(row.maturities) for row in rows), default=0.0)
        divisor, unit_note = units.rate_unit(curves, longest, written, clues.unit, table, settings)
    notes = [kind_note, unit_note]
    if odd := _NOT_NOMINAL.search(words(f"{clues.heading} {clues.title}")):
        notes.append(f"The file says {odd[0]!r}, but its values were taken as ordinary nominal rates.")

    stated = clues.compounding or units.named(_COMPOUNDING_WORDS, [clues.heading, clues.title])
    compounding = settings.compounding or stated
    if kind == "zero":
        advice = "" if compounding else " If not, pass compounding='annual', for example."
        notes.append(f"Compounding was {'read as' if compounding else 'assumed to be'} ")
        notes[-1] += f"{compounding or 'continuous'}.{advice}"
    elif kind in ("par", "swap") and compounding in _PER_YEAR:
        notes.append(f"The period of the payments was read as {compounding}.")
    elif kind != "discount" and compounding not in (None, "continuous"):
        raise InputError(
            f"{table} holds {kind} rates with {compounding} compounding, which cannot be converted. "
            "Give zero rates, or a quote file with the kinds deposit and future."
        )
    build = partial(_day, kind=kind, divisor=divisor, compounding=compounding, source=str(table))
    return Reading({date: partial(build, day) for date, day in by_date.items()}, notes)


def _kind(clues: Clues, table: Table, settings: Settings, could_be_prices: bool) -> tuple[str, str]:
    if settings.curve:
        return settings.curve, f"The curve was read as {_DESCRIPTIONS[settings.curve]}, as asked."
    if clues.kind:
        read_as = _DESCRIPTIONS[clues.kind]
        note = f"The headings are those of {clues.publisher}, so the curve was read as {read_as}."
        return clues.kind, note + " If they are zero rates, pass curve='zero'." * (clues.unit is None)
    is_rate = re.search(r"yield|rate", words(f"{clues.heading} {clues.title}"))
    places = {"heading": clues.heading, "title": clues.title, "sheet name": table.sheet}
    for place, text in (places | {"name": Path(table.file).stem}).items():
        if place != "heading" and (is_rate or not could_be_prices):
            # "Yields from gilt prices" are not prices.
            text = re.sub(KIND_WORDS["discount"], "", words(text))
        kind = kind_in(text)
        if kind == "forward":
            raise InputError(
                f"Going by its {place}, {table} holds a forward curve, not a spot curve. Open the spot "
                "curve, or pass curve='forward' to integrate instantaneous forwards (or curve='zero' if "
                "they are spot rates after all)."
            )
        if kind == "zero" and re.search(r"\bpar\b", words(text)):
            raise InputError(
                f"The {place} of {table} says both zero and par: pass curve='zero' or curve='par'."
            )
        if kind:
            return kind, f"The curve was read as {_DESCRIPTIONS[kind]}, going by the file's {place}."
    return "zero", "The curve was assumed to be zero rates. If they are par yields, pass curve='par'."


def continuous(rate: float, compounding: str | None, maturity: float) -> float:
    """m log(1 + y/m), for a rate y compounded m times a year. Simple interest compounds once, at maturity."""
    m = 1 / maturity if compounding == "simple" and maturity else _PER_YEAR.get(compounding or "")
    return m * math.log1p(rate / m) if m and rate > -m else rate


def _day(rows: list[CurveRow], *, kind: str, divisor: float, compounding: str | None, source: str) -> Day:
    quotes, missing = [], 0
    period = 1 / _PER_YEAR[compounding] if compounding in _PER_YEAR else None
    for row in rows:
        if row.problem:
            raise InputError(row.problem)
        for maturity, given in zip(row.maturities, row.values, strict=True):
            if math.isnan(given):
                missing += 1
                continue
            value = units.scaled(given, divisor)
            if kind != "discount" and value < _LOWEST_RATE:
                raise InputError(
                    f"The rate in row {row.line} of {source} is {value:.0%}. If that stands for a missing "
                    "value, leave the cell blank; otherwise check units=."
                )
            value = continuous(value, compounding, maturity) if kind == "zero" else value
            quotes.append(Quote(kind, 0.0, maturity, value, f"row {row.line} of {source}", period=period))
    notes = [f"Left out: {missing} of the maturities, for having no value."] * (missing > 0)
    return Day(_integrated(quotes) if kind == "forward" else quotes, notes)


def _integrated(forwards: list[Quote]) -> list[Quote]:
    """Zero rates as averages of the forward curve, by the trapezium rule."""
    forwards = sorted(forwards, key=lambda quote: quote.tenor)
    zeros, area, time, rate = [], 0.0, 0.0, forwards[0].value
    for quote in forwards:
        if quote.tenor == time and quote.value != rate:
            raise InputError(f"The {quote} rate in {quote.where} is given twice, differently: keep one.")
        area += (quote.tenor - time) * (rate + quote.value) / 2
        time, rate = quote.tenor, quote.value
        zeros.append(quote._replace(kind="zero", value=area / time if time else rate))
    return zeros
