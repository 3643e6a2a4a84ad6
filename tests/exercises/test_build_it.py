"""The Build it exercises: the page's functions pass, typical slips get their hints, and copies agree."""

import ast
import re

import pytest

from chaoslab.exercises import check
from chaoslab.resources import notebooks_dir
from tests.notebooks.lessons import python_blocks, read, tagged

CHECKED = {
    "03.5": ["discount"],
    "04.5": ["three_functions"],
    "05.5": ["quadratic_option"],
    "06.5": ["five_functions"],
    "07.5": ["option"],
    "08.5": ["search"],
    "09.5": ["swaption", "residuals"],
}
PAGE = [
    cell.source
    for cell in read(notebooks_dir() / "paper_in_a_page.ipynb").cells
    if cell.cell_type == "code" and not tagged(cell, "setup")
]


def definitions(code):
    """The source of each function, and of the grid S, by name."""
    found = {}
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.FunctionDef):
            found[node.name] = ast.unparse(node)
        elif isinstance(node, ast.Assign) and ast.unparse(node.targets[0]) in ("S", "starts", "few", "best"):
            found[ast.unparse(node.targets[0])] = ast.unparse(node)
    return found


def verdict(capsys, label, old="", new=""):
    """Mark the page's functions, with one slip made in those that the exercise asks for."""
    pieces, names = definitions("\n".join(PAGE)), {}
    asked = "\n".join(pieces[name] for name in CHECKED[label])
    assert old in asked
    given = [pieces[name] for name in ("S", "tail", "bell", "option")]
    exec("\n".join([PAGE[0], *given, asked.replace(old, new)]), names)
    check(label, *(names[name] for name in CHECKED[label]))
    return capsys.readouterr().out


@pytest.mark.parametrize("label", CHECKED)
def test_the_page_passes(capsys, label):
    assert verdict(capsys, label).startswith("✓")


@pytest.mark.parametrize(
    ("label", "old", "new", "words"),
    [
        ("03.5", "phi ** 2", "phi", "Square phi"),
        ("03.5", " / V(0)", "", "Divide it by V(0)"),
        ("04.5", "S * beta", "beta", "first wrong row is A"),
        ("04.5", "2 * alpha", "alpha", "Your B is 0.5 times"),
        ("04.5", "tail(", "(", "give tail a list"),
        ("05.5", " / Z(0)[0]", "", "Divide it by A(0)"),
        ("05.5", "A - t * C", "A", "Hermite polynomials"),
        ("05.5", "t = dates[0]", "t = 1", "expiry is missing"),
        ("05.5", "np.maximum(np.diff(F), 0)", "np.diff(F)", "whole area"),
        ("05.5", "np.maximum(np.diff(F), 0)", "np.diff(F)[[0, 2]]", "opens downwards"),
        ("05.5", "np.maximum(np.diff(F), 0)", "np.diff(F)[2]", "beyond both roots"),
        ("06.5", "delta ** 2 / 4", "delta ** 2", "Your E is 4 times"),
        ("06.5", " + S * delta ** 2", "", "first wrong row is C"),
        ("07.5", "np.sqrt(dates[0])", "dates[0]", "variance of W_t"),
        ("07.5", "len(portfolio)", "5", "three rows"),
        ("07.5", "h[1:]", "h", "h[1:]"),
        ("08.5", "min(", "max(", "the worst"),
        ("08.5", ").x", ")", "Return its .x"),
        ("08.5", "in starts", "in starts[-1:]", "last start"),
        ("09.5", "cash[-1] -= 1", "pass", "1 more"),
        ("09.5", "period) + 1", "period)", "last date is missing"),
        ("09.5", "-strike * period", "-strike", "strike times period"),
        ("09.5", " / np.sqrt(len(error))", "", "square root"),
    ],
)
def test_a_slip_gets_its_hint(capsys, label, old, new, words):
    said = verdict(capsys, label, old, new)
    assert said.startswith("✗") and words in said


@pytest.mark.parametrize("label", CHECKED)
def test_a_lessons_copies_are_the_pages(label):
    (path,) = notebooks_dir().glob(f"{label[:2]}_*.ipynb")
    cells = read(path).cells
    start = next(k for k, cell in enumerate(cells) if "· Build it" in cell.source)
    page, copied = definitions("\n".join(PAGE)), set()
    for cell in cells[start:]:
        if "exercise" not in cell.metadata.get("tags", ()):
            for code in [cell.source] if cell.cell_type == "code" else python_blocks(cell):
                for name, source in definitions(code).items():
                    if name in page:
                        assert source == page[name]
                        copied.add(name)
    assert copied >= {"S", "tail", *CHECKED[label]}


def test_the_page_is_short_and_prices_without_the_package():
    code = "\n".join(PAGE)
    assert sum(bool(line.strip()) for line in code.splitlines()) < 100
    assert re.findall(r"\bcl\.(\w+)", code) == ["load", "calibrate"]
