import re

import numpy as np
import pytest

import chaoslab as cl
from chaoslab.models.catalogue import CHAOS


@pytest.mark.parametrize("number", range(3, 9))
def test_the_fitted_columns_add_up_to_the_total(number):
    """This fails for Tables 4 and 7 under their printed headings."""
    table = cl.paper_table(number)
    fitted = [["Caplets %"], ["Swaptions %"], ["Caplets %", "Swaptions %"]][number % 3]
    # A mean of root sums of squares is a little above the root sum of squares of the means.
    gap = table["Total %"] - np.linalg.norm(table[["Yields %", *fitted]], axis=1)
    assert gap.between(-0.1, 0.35).all()


@pytest.mark.parametrize("number", [1, 2, 3, 8])
def test_the_catalogue_has_the_papers_parameter_counts(number):
    counts = cl.paper_table(number)["N"].filter(regex=r"^[AB]\d")
    assert len(counts) == (14 if number < 3 else 6)
    assert counts.to_dict() == {name: len(CHAOS[name].names) for name in counts.index}


def test_every_figure_is_the_one_printed(shared):
    printed = re.findall(r"\\begin\{tabular\}.*?\\end\{tabular\}", (shared / "paper.tex").read_text(), re.S)
    for number in range(1, 9):
        rows = [line.rstrip("\\ ").split("&")[2:] for line in printed[number - 1].splitlines() if "&" in line]
        figures = np.array(
            [[np.nan if cell.strip() == "-" else float(cell) for cell in row] for row in rows[1:]]
        )
        order = [0, 1, 2, 4, 3] if number in (4, 7) else slice(None)
        np.testing.assert_array_equal(cl.paper_table(number), figures[:, order])
    for number in (9, 10):
        wins = np.reshape(re.findall(r"(\d+)/53", printed[number - 1]), (4, 3)).astype(int)
        np.testing.assert_array_equal(cl.paper_table(number).drop(columns="dates"), wins[::2])


@pytest.mark.parametrize("number", [0, 11, "1", 1.5])
def test_there_are_ten_tables(number):
    with pytest.raises(cl.InputError, match=str(number)):
        cl.paper_table(number)
