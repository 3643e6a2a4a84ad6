"""A row for each series and date: the SDMX files of the ECB, Norges Bank and others."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from chaoslab.errors import InputError
from chaoslab.files.readers.settings import Settings
from chaoslab.files.readers.table import Reading, Table, find_column
from chaoslab.files.readers.wide import read_wide

_MOST_SERIES = 2000


def read_series(table: Table, settings: Settings) -> Reading | None:
    for header in table.head:
        dates_at, values_at = find_column(header, "^time period$"), find_column(header, "^obs value$")
        if dates_at and values_at:
            break
    else:
        return None
    # The series is named by its key, or else by everything to the left of the date.
    key_at = find_column(header, "^key$")
    naming = slice(dates_at) if key_at is None else slice(key_at, key_at + 1)
    names: dict[str, str] = {}
    days: dict[Any, dict[str, Any]] = {}
    for row in table.below(header):
        name, value = " ".join(map(str, row.cells[naming])), row.at(values_at)
        if days.setdefault(row.at(dates_at), {}).setdefault(names.setdefault(name, name), value) != value:
            raise InputError(f"The value in {table.where(row.line)} disagrees with an earlier one: keep one.")
        if len(names) > _MOST_SERIES:
            raise InputError(f"{table} holds over {_MOST_SERIES:,} series: download only the spot rates.")

    def read() -> Iterator[list[Any]]:
        yield ["date", *names]
        yield from ([date, *(day.get(name, "") for name in names)] for date, day in days.items())

    return read_wide(replace(table, file=f"{table.file} (arranged by date)", read=read), settings)
