"""A progress bar in plain text, for a terminal, a notebook or a log."""

import sys
from time import monotonic

_WIDTH = 30


class ProgressBar:
    """Call with the fits done so far. In a log, where a line cannot be redrawn, it prints every tenth."""

    def __init__(self, total: int) -> None:
        notebook = type(sys.stdout).__module__.startswith("ipykernel")
        self._stream = sys.stdout if notebook else sys.stderr
        self._redraws = notebook or self._stream.isatty()
        self._total, self._started, self._shown = total, monotonic(), -1

    def __call__(self, done: int, reused: int, failed: int) -> None:
        step = (200 if self._redraws else 10) * done // self._total
        if step == self._shown:
            return
        self._shown, finished = step, done == self._total
        line = f"[{'#' * (_WIDTH * done // self._total):.<{_WIDTH}}] {done}/{self._total} fits"
        line += f", {reused} saved earlier" * bool(reused) + f", {failed} failed" * bool(failed)
        if (fresh := done - reused - failed) and not finished:
            seconds = (monotonic() - self._started) / fresh * (self._total - done)
            line += (
                f", about {seconds:.0f} s left" if seconds < 90 else f", about {seconds / 60:.0f} min left"
            )
        text = f"\r{line:<79}" + "\n" * finished if self._redraws else f"{line}\n"
        print(text, end="", file=self._stream, flush=True)
