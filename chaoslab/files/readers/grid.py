"""At-the-money swaption vols, expiry by tenor."""

import math
import re
from functools import partial
from pathlib import Path

import numpy as np

from chaoslab.errors import InputError
from chaoslab.files.readers import units
from chaoslab.files.readers.cells import Settled, is_number, number, parse_time, time
from chaoslab.files.readers.settings import Settings
from chaoslab.files.readers.table import Reading, Row, Table, find_column, left_out, unused_columns, words
from chaoslab.market.quotes import Day, Quote

ASSUMED_BLACK = (
    "The swaption vols were assumed to be Black vols. If they are normal vols, pass vols='normal'."
)
# Normal vols under 50 bp belong to markets whose rates are under 1%. Elsewhere, such figures are Black vols.
LOW_RATES, _LOW_VOL = 0.01, 0.5
_VOL_WORDS = {
    "black": r"black|log.?normal",
    "normal": r"(?<!log)(?<!log.)normal|bachelier|\bnvols?\b|\bbps?\b|bpvol|basis point",
}
_UNIT_NAMES = {divisor: name for name, divisor in units.DIVISORS.items()}


def read_grid(table: Table, settings: Settings) -> Reading | None:
    for position, header in enumerate(table.head):
        across = {i: t for i, cell in enumerate(header.cells) if (t := parse_time(cell)) is not None}
        if len(across) < 2 or not all(map(_is_round, across.values())):
            continue
        side = find_column(header, "expir") or min(across) - 1
        if side >= 0 and any(parse_time(row.at(side)) is not None for row in table.head[position + 1 :][:3]):
            return _read(table, header, side, across, settings)
    return None


def _is_round(time: float) -> bool:
    """Tenors are labels or whole months, which tells a row of them from a row of quotes."""
    return isinstance(time, Settled) or abs(12 * time - round(12 * time)) < 0.05


def _read(table: Table, header: Row, side: int, across: dict[int, float], settings: Settings) -> Reading:
    corner = " ".join(str(cell) for column, cell in enumerate(header.cells) if column not in across)
    texts = [corner, table.title(header), table.sheet, Path(table.file).stem]
    about = words(" ".join(texts[:3]))
    if re.search(r"\bcap|shifted", about) and ("swaption" not in about or "shifted" in about):
        raise InputError(
            f"{table} looks like a grid of cap or shifted vols, and only plain swaption grids are read. "
            "Give Black or normal vols in a quote file, with the columns kind,expiry,tenor,value,strike."
        )
    cells, skipped = [], []
    for row in table.below(header):
        where = table.where(row.line)
        if parse_time(row.at(side)) is None and not any(is_number(row.at(column)) for column in across):
            skipped.append(row.line)
            continue
        down = time(row.at(side), "expiry", where)
        cells += [(down, along, number(row.at(column), where), where) for column, along in across.items()]
    present = [cell for cell in cells if not math.isnan(cell[2])]
    if not present:
        return Reading()

    per_year, notes = units.time_unit((t for cell in present for t in cell[:2]), "", table, settings)
    times = np.array([[units.scaled(t, per_year) for t in cell[:2]] for cell in present])
    turned = _tenors_run_down(corner, times)
    vols = [cell[2] for cell in present]
    normal, note = _convention(vols, texts, table, settings)
    divisor = units.vol_divisor(units.bare(vols), normal)
    quotes = [
        Quote("swaption_nvol" if normal else "swaption_vol", expiry, tenor, units.scaled(vol, divisor), where)
        for (expiry, tenor), (_, _, vol, where) in zip(times[:, :: -1 if turned else 1], present, strict=True)
    ]
    notes += [note] + [f"Vols were read as {_UNIT_NAMES[divisor]}."] * bool(units.bare(vols).size)
    notes.append(
        f"The grid was read with {'tenors' if turned else 'expiries'} down the side, "
        "for at-the-money swaptions on swaps that pay annually."
    )
    notes += [f"Left out: {len(cells) - len(present)} empty cells of the grid."] * (len(present) < len(cells))
    notes += unused_columns(header, {side, *across}) + left_out(skipped, "with no expiry")
    return Reading({None: partial(Day, quotes, [])}, notes)


def _tenors_run_down(corner: str, times: np.ndarray) -> bool:
    tenor, expiry = (re.search(pattern, words(corner)) for pattern in ("tenor|swap(?!tion)", "expir|option"))
    if expiry:
        return bool(tenor and tenor.start() < expiry.start() and not re.search("option.tenor", words(corner)))
    # Options expire within months, but swaps run for years.
    down, along = times.min(axis=0)
    return bool(along < 1 <= down or (tenor and along <= down))


def _convention(vols: list[float], texts: list[str], table: Table, settings: Settings) -> tuple[bool, str]:
    """Whether the vols are normal, and a note saying why."""
    if stated := settings.vols or units.named(_VOL_WORDS, texts):
        why = "as asked" if settings.vols else "going by the file's words"
        return (
            stated == "normal",
            f"The swaption vols were read as {stated.replace('black', 'Black')} vols, {why}.",
        )
    typical = float(np.median(vols))
    size = typical / 100 if typical > 3 else typical
    if size < 0.03:
        return True, "The swaption vols were read as normal vols: they are too small for Black vols."
    if all(isinstance(vol, Settled) for vol in vols) or (
        typical > 3 and units.stated_rate_unit(texts) == "percent"
    ):
        return (
            False,
            "The swaption vols were read as Black vols: as percentages, they are too large for normal vols.",
        )
    if size < _LOW_VOL:
        return False, ASSUMED_BLACK
    raise InputError(
        f"The vols in {table} are about {typical:g}, which could be Black vols of {size:.0%} or normal "
        f"vols of {100 * size:.0f} bp. Pass vols='black' or vols='normal'."
    )
