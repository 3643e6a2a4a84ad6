"""The lessons' live panels. Show one by ending a cell with it: `panels.Tour()`."""

from importlib import import_module
from typing import Any

# Each panel and its module, loaded on first use so that no lesson pays for another's imports.
_MODULES: dict[str, str] = {
    "Potential": "potential",
    "FirstChaos": "first_chaos",
    "SecondChaos": "second_chaos",
    "QuadraticOption": "option_area",
    "ThirdChaos": "third_chaos",
    "QuarticOption": "option_area",
    "SmileShape": "smiles",
    "SmileRivals": "smiles",
    "Bermudan": "bermudans",
    "ChooserCap": "bermudans",
    "Tour": "tour",
    "SideBySide": "contest",
    "WeekByWeek": "contest",
    "Playground": "playground",
    "RandomStarts": "random_starts",
    "Refit": "refit",
    "AnyOrder": "any_order",
    "Directions": "directions",
    "SvenssonShape": "svensson",
    "OneBadQuote": "own_data",
    "YourData": "own_data",
    # panels
}
__all__ = list(_MODULES)


def __getattr__(name: str) -> Any:
    if name in ("base", "controls", "layout"):
        return import_module(f"{__name__}.{name}")
    if name not in _MODULES:
        raise AttributeError(f"There is no panel {name!r}. Choose from: {', '.join(_MODULES)}.")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
