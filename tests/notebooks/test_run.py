"""Every notebook runs top to bottom with nothing answered, and every solution passes its check."""

import pytest

from tests.notebooks.lessons import NOTEBOOKS, checked_labels, printed, run, tagged


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_run_all(path, tmp_path):
    cells, kernel = run(path, tmp_path)

    for cell in cells:
        assert not printed(cell, "stderr"), f"a warning would show under:\n{cell.source}"
        marks = [line[0] for line in printed(cell).splitlines() if line[1:].startswith(" Exercise ")]
        if tagged(cell, "exercise"):
            assert set(marks) == {"○"}, f"{printed(cell)}\nfrom the unanswered cell:\n{cell.source}"
        elif tagged(cell, "solved") and (marks or checked_labels(cell.source)):
            assert set(marks) == {"✓"}, f"{printed(cell)}\nfrom the solution:\n{cell.source}"

    assert kernel["panels"] >= 1 or path.stem == "the_code"
    assert kernel["swallowed"] == []
    if kernel["peak_mb"] is not None:
        assert kernel["peak_mb"] < 500
