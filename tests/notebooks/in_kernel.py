"""Loaded into a lesson's kernel, to try its solutions and to report what the page does not show."""

import gc
import json
import re
import runpy
import sys
import time
from pathlib import Path
from types import SimpleNamespace

_solved = {}  # name: (the lesson's value that a solution replaced, the solution's value)
_ABSENT = object()


def solve(code, lesson):
    """Run a solution on top of the lesson and the earlier solutions, leaving the lesson's names alone."""
    earlier = {name: new for name, (old, new) in _solved.items() if lesson.get(name, _ABSENT) is old}
    names = lesson | earlier
    exec(code, names)
    for name, value in names.items():
        if (old := lesson.get(name, _ABSENT)) is not value:
            _solved[name] = old, value


def verify(path, lesson):
    """Call each function in a claims file with the lesson's names, and with the solutions' on top of them."""
    sys.path.append(str(Path(path).parents[3]))  # claims may import from `tests`
    claims = runpy.run_path(path)
    solved = SimpleNamespace(**lesson | {name: new for name, (_, new) in _solved.items()})
    found = [claim for name, claim in claims.items() if name.startswith("claim_")]
    assert found, f"{path} has no function named claim_..."
    for claim in found:
        claim(SimpleNamespace(**lesson), solved)


def report():
    base = sys.modules.get("chaoslab.widgets.panel")
    panels = [item for item in gc.get_objects() if base.Panel in type(item).__mro__] if base else []
    status = Path("/proc/self/status")  # getrusage would count the parent's memory from before the fork
    peak = re.search(r"VmHWM:\s*(\d+)", status.read_text()) if status.exists() else None
    facts = {
        "panels": len(panels),
        "swallowed": [f"{type(panel).__name__}: {error!r}" for panel in panels for error in panel.errors],
        "cpu_seconds": time.process_time(),
        "peak_mb": int(peak[1]) / 1024 if peak else None,
    }
    print(json.dumps(facts))
