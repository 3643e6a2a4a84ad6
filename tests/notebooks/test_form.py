"""Every notebook keeps the form that docs/developing.md describes."""

import re

import nbformat
import pytest

from tests.notebooks.lessons import LESSONS, NOTEBOOKS, checked_labels, python_blocks, read, tagged

every_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
every_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
HEADING = re.compile(r"^### Exercise (\d+)\.(\d+) · .+ \((predict|code|challenge)\)$", re.MULTILINE)


def prose(path):
    return "\n\n".join(cell.source for cell in read(path).cells if cell.cell_type == "markdown")


def exercises(path):
    """Each exercise's heading, with the cells from that heading up to the next."""
    found = []
    for cell in read(path).cells:
        if cell.cell_type == "markdown" and (heading := HEADING.search(cell.source)):
            found.append((heading, []))
        if found:
            found[-1][1].append(cell)
    return found


def test_the_course_has_no_gaps():
    assert [int(path.name[:2]) for path in LESSONS] == list(range(1, 19))


@every_notebook
def test_notebook_is_saved_clean(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert notebook.metadata.kernelspec.name == "python3"
    assert set(notebook.metadata) <= {"kernelspec", "language_info"}
    for cell in notebook.cells:
        assert cell.source.strip(), "an empty cell"
        assert not cell.get("outputs") and cell.get("execution_count") is None, cell.source


@every_notebook
def test_links_work_in_a_students_copy(path):
    text = re.sub(r"```.*?```|\$\$.*?\$\$|\$.*?\$|`.*?`", "", prose(path), flags=re.DOTALL)
    local = [link for link in re.findall(r"\]\(([^)\s]+)\)", text) if not link.startswith("https://")]
    for link in local:
        name, _, anchor = link.partition("#")
        target = path.parent / (name or path.name)
        assert target in NOTEBOOKS, f"{link}: a student's folder holds only the notebooks"
        headings = re.findall(r"^#+ (.+)$", prose(target), re.MULTILINE)
        assert not anchor or anchor in [heading.replace(" ", "-") for heading in headings], link


@every_lesson
def test_lesson_opens_with_aims_and_closes_with_a_way_on(path):
    text = prose(path)
    assert text.startswith(f"# {path.name[:2]} · ")
    for part in ("After this lesson you can", "minutes", "Predict", "What to look at", "What to remember"):
        assert part in text
    following = next((later.name for later in LESSONS if later > path), "playground.ipynb")
    assert f"]({following})" in text.split("What to remember")[-1]


@every_lesson
def test_lesson_has_three_or_more_exercises_in_order(path):
    found = [(int(heading[1]), int(heading[2])) for heading, _ in exercises(path)]
    assert len(found) == prose(path).count("### Exercise"), f"a heading does not match {HEADING.pattern}"
    assert len(found) >= 3
    assert found == [(int(path.name[:2]), k + 1) for k in range(len(found))]
    assert any(tagged(cell, "exercise") for cell in read(path).cells)


@every_notebook
def test_every_exercise_has_a_folded_solution(path):
    for heading, cells in exercises(path):
        solutions = [cell for cell in cells if tagged(cell, "solution")]
        assert len(solutions) == 1, heading[0]
        (solution,) = solutions
        assert solution.cell_type == "markdown"
        assert re.fullmatch(
            r"<details>\s*<summary>Solution</summary>\n\n.+</details>\s*", solution.source, re.DOTALL
        ), heading[0]
        tasks = [cell.source for cell in cells if tagged(cell, "exercise")]
        assert tasks or heading[3] != "code", heading[0]
        if tasks:
            label = {f"{int(heading[1]):02d}.{heading[2]}"}
            assert set(checked_labels("\n".join(tasks))) == label, heading[0]
            assert set(checked_labels("\n".join(python_blocks(solution)))) == label, heading[0]
