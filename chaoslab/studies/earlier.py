"""A folder's old results are moved to `earlier/1`, `earlier/2`, ...: never overwritten, or left stale."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from itertools import count
from pathlib import Path

from chaoslab.calibration.objective import OPTIONS_FITTED
from chaoslab.errors import InputError
from chaoslab.files.writing import make_folder

TABLES = ("errors.csv", "failures.csv", *(f"table-{name}.csv" for name in (*OPTIONS_FITTED, "aic")))


@contextmanager
def set_aside(folder: Path, names: Iterable[str]) -> Iterator[Path | None]:
    """Move these files away, and give their new folder. It goes again if the same files are written anew.

    After a refusal they are put back. After an interruption they are not, as they would pass for its results.
    """
    names = [name for name in names if (folder / name).is_file()]
    if not names:
        yield None
        return
    place = make_folder(next(p for n in count(1) if not (p := folder / "earlier" / str(n)).exists()))
    try:
        for name in names:
            _move(folder / name, place)
        yield place
        if all(
            (folder / n).is_file() and (folder / n).read_bytes() == (place / n).read_bytes() for n in names
        ):
            for name in names:
                (place / name).unlink()
    except InputError:
        if not any((folder / file.name).exists() for file in place.iterdir()):
            for file in list(place.iterdir()):
                _move(file, folder)
        raise
    finally:
        with suppress(OSError):  # Only an empty folder goes.
            place.rmdir()
            place.parent.rmdir()


def _move(file: Path, folder: Path) -> None:
    try:
        file.rename(folder / file.name)
    except OSError as error:
        raise InputError(
            f"Cannot move the earlier {file} aside: {error.strerror}. "
            "Close it if a spreadsheet has it open, or name another folder."
        ) from None
