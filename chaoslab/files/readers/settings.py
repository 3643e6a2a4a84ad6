"""The arguments that settle what a file leaves open."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

from chaoslab.errors import InputError, unknown

CHOICES = {
    "units": ("percent", "decimal", "bp"),
    "curve": ("zero", "par", "swap", "discount", "forward"),
    "compounding": ("continuous", "annual", "semiannual", "quarterly", "simple"),
    "maturity_unit": ("years", "months", "days"),
    "vols": ("black", "normal"),
    "duplicates": ("first", "last", "mean"),
}


@dataclass(frozen=True)
class Settings:
    """None means: go by the file, and ask if it does not say."""

    units: str | None = None
    curve: str | None = None
    compounding: str | None = None
    maturity_unit: str | None = None
    vols: str | None = None
    duplicates: str | None = None
    dayfirst: bool | None = None
    sheet: str | None = None

    @classmethod
    def checked(cls, given: Mapping[str, Any]) -> "Settings":
        names, chosen = [field.name for field in fields(cls)], dict(given)
        for name, value in given.items():
            if name not in names:
                raise unknown("argument", name, ["date", *names])
            if name in CHOICES and value is not None:
                chosen[name] = str(value).strip().lower()
                if chosen[name] not in CHOICES[name]:
                    raise unknown(name, value, CHOICES[name])
        if given.get("dayfirst") not in (None, True, False):
            raise InputError(f"dayfirst is {given['dayfirst']!r}: give True or False.")
        return cls(**chosen)
