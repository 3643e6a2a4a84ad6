"""What is known of a publisher whose headings give it away, where its files do not say."""

import re
from pathlib import Path

from chaoslab.errors import InputError
from chaoslab.files.readers.curves import Clues, kind_in
from chaoslab.files.readers.settings import Settings
from chaoslab.files.readers.table import Row, Table, words

TREASURY = "the US Treasury"
_TREASURY_LABEL = re.compile(r"(1|1[.,]5|2|3|4|6) ?(mo|month)|(1|2|3|5|7|10|20|30) ?yr")
_TREASURY_YEARS = {1, 2, 3, 5, 7, 10, 20, 30}


def publisher_clues(
    table: Table, header: Row, family: str, columns: dict[int, float], settings: Settings
) -> Clues:
    """`family` is what the headings share, and `columns` gives the maturity in each."""
    title = table.title(header)
    if family == "sveny":
        return Clues(family, "", "the Federal Reserve", "zero", "percent", "continuous")
    if family == "svenpy":
        return Clues(family, "", "the Federal Reserve", "par", "percent")
    if re.search(r"\buk .*(spot|forward) curve", words(title)):
        return Clues(family, title, "the Bank of England", None, "percent", "continuous")

    said = {kind_in(text) for text in (family, title, table.sheet, Path(table.file).stem)} - {None}
    whole_curve = {maturity for maturity in columns.values() if maturity >= 1} | {30} == _TREASURY_YEARS
    if said <= {"par"} and all(_TREASURY_LABEL.fullmatch(words(header.at(column))) for column in columns):
        return Clues(family, title, TREASURY, "par", "percent" if whole_curve else None)
    if whole_curve and not said and not settings.curve:
        raise InputError(
            f"{table} has the maturities of the US Treasury's par yields, but does not say what it holds. "
            "Pass curve='par' or curve='zero'."
        )
    return Clues(family, title)
