"""Writing a study: versioned JSON with one fit a line, and tables for spreadsheets."""

import json
from collections.abc import Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any

import pandas as pd

from chaoslab.calibration.objective import KINDS
from chaoslab.errors import InputError
from chaoslab.files.writing import as_spreadsheet_text, make_folder, write_whole
from chaoslab.studies.earlier import TABLES, set_aside
from chaoslab.studies.store import Record

FIGURES = ("total", *KINDS, "loglik", "aic", "contracts")
# "contracts" is optional in every version: a reader that does not know it passes over it.
COLUMNS = ("N", *FIGURES[:-1], "on_bounds", "contracts")
# Version 2 adds "placings": exact curves and floors. A study with none is written as 1, for every release.
FORMAT, VERSION = "chaoslab-study", 2
_TABLES_VERSION = 1


def write(
    path: str | PathLike[str], header: Mapping[str, Any], fits: Sequence[Record], failures: Sequence[Record]
) -> None:
    if not isinstance(path, str | PathLike):
        raise InputError(f"path is {path!r}: give a file name.")
    write_whole(Path(path).expanduser(), as_json(header, fits, failures))


def as_json(header: Mapping[str, Any], fits: Sequence[Record], failures: Sequence[Record]) -> str:
    version = VERSION if "placings" in header else 1
    columns = [c for c in ("date", "to", "model", *COLUMNS, "params") if any(c in fit for fit in fits)]
    head = {"format": FORMAT, "version": version, **header, "failures": failures, "columns": columns}
    fields = [f"{json.dumps(key)}: {json.dumps(value)}" for key, value in head.items()]
    rows = ",\n".join(json.dumps([fit.get(c) for c in columns], separators=(",", ":")) for fit in fits)
    return "{" + ",\n".join([*fields, f'"fits": [\n{rows}\n]']) + "}\n"


def export(
    folder: str | PathLike[str], tables: Mapping[str, pd.DataFrame], label: str, own_json: str
) -> None:
    """Write each table as CSV. Every row names its data, so a synthetic figure cannot lose its label."""
    target = make_folder(folder)
    saved = target / "study.json"
    anothers = saved.is_file() and saved.read_bytes() != own_json.encode()
    with set_aside(target, [*TABLES, *[saved.name] * anothers]):
        for name, table in tables.items():
            table = table.rename(columns={"-L": "minus L"}).assign(data=label, version=_TABLES_VERSION)
            text = table.map(as_spreadsheet_text).to_csv(index=False, date_format="%Y-%m-%d")
            write_whole(target / f"{name}.csv", text, "utf-8-sig")
