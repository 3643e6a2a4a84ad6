"""A browser's Python has no `_multiprocessing`."""

import subprocess
import sys

import pytest

SCRIPT = """
import sys
sys.modules["_multiprocessing"] = None
import chaoslab as cl
history = cl.load("ust-monthly")[:2]
print(len(cl.study("A1", history, starts=5, progress=False).errors))
try:
    cl.study("A1", history, jobs=2, progress=False)
except cl.InputError as error:
    print(error)
"""


@pytest.mark.slow
def test_a_study_runs_in_one_process_and_says_why_not_in_two():
    run = subprocess.run([sys.executable, "-c", SCRIPT], capture_output=True, text=True, check=True)
    fits, refusal = run.stdout.splitlines()
    assert fits == "2"
    assert "Use jobs=1" in refusal
