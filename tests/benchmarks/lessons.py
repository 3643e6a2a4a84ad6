"""Each lesson's Run All, in a fresh kernel on one thread: `python -m tests.benchmarks.lessons [NAME ...]`."""

import sys
from tempfile import TemporaryDirectory
from time import perf_counter

from tests.notebooks.lessons import NOTEBOOKS, run


def main(names=()):
    print(
        f"{'Lesson, kernel start included':<34}{'wall s':>8}{'CPU s':>8}{'peak MB':>9}   limits: 30 s, 500 MB"
    )
    for path in NOTEBOOKS:
        if names and not any(name in path.stem for name in names):
            continue
        with TemporaryDirectory() as folder:
            started = perf_counter()
            _, kernel = run(path, folder, solutions=False)
            wall = perf_counter() - started
        peak = kernel["peak_mb"] or float("nan")  # measured on Linux only
        verdict = "   over" if wall > 30 or peak > 500 else ""
        print(f"{path.stem:<34}{wall:8.1f}{kernel['cpu_seconds']:8.1f}{peak:9.0f}{verdict}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
