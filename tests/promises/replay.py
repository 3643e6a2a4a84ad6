"""Run a release's lessons on today's package: `replay.py RELEASE LESSON ...` prints a report as JSON."""

import gc
import json
import runpy
import sys
from pathlib import Path

import matplotlib
from IPython.core.interactiveshell import InteractiveShell
from IPython.utils.capture import capture_output

matplotlib.use("agg")

import matplotlib.pyplot as plt

from chaoslab.panels import Panel

IN_KERNEL = Path(__file__).resolve().parents[1] / "notebooks" / "in_kernel.py"


def replay(cells, shell):
    shell.reset(new_session=False)
    solve, marks = runpy.run_path(str(IN_KERNEL))["solve"], []
    for kind, code in cells:
        with capture_output() as shown:
            if kind == "cell":
                shell.run_cell(code).raise_error()
            else:
                solve(code, shell.user_ns)
        if kind == "solution":
            marks += [line for line in shown.stdout.splitlines() if line[1:].startswith(" Exercise ")]
        plt.close("all")
    return marks


if __name__ == "__main__":
    runpy.run_path(str(IN_KERNEL.parents[1] / "searches.py"))["share"]()
    lessons = json.loads((Path(sys.argv[1]) / "lessons.json").read_text())
    shell = InteractiveShell.instance()
    marks = [mark for name in sys.argv[2:] for mark in replay(lessons[name], shell)]
    panels = [item for item in gc.get_objects() if Panel in type(item).__mro__]
    report = {
        "marks": marks,
        "swallowed": [repr(error) for panel in panels for error in panel.errors],
        "controls": [(type(panel).__name__, list(panel.controls)) for panel in panels],
    }
    print(json.dumps(report))
