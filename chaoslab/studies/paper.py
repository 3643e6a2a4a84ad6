"""The tables that Grasselli and Tsujimoto published, laid out like a study's own."""

import pandas as pd

from chaoslab.errors import InputError
from chaoslab.maths.arrays import as_count
from chaoslab.resources import data_dir


def paper_table(number: int) -> pd.DataFrame:
    """One of the paper's ten tables, as published figures on sterling data that we do not have.

    1, 2: curve fits in 1998-99 and 2002-05.
    3, 4, 5: fits to caplets, swaptions and both in 2000-01; 6, 7, 8: the same in 2005-06.
    9, 10: on how many dates AIC prefers a chaos model to the LIBOR model, in those two periods.
    The paper swaps the caplet and swaption headings of Tables 4 and 7; here they are put right.
    """
    if as_count("The table's number", number) > 10:
        raise InputError(f"The paper has no Table {number}: choose from 1 to 10.")
    file = "curves" if number <= 2 else "options" if number <= 8 else "aic"
    tables = pd.read_csv(data_dir() / "paper" / f"{file}.csv")
    table = tables[tables["table"] == number].drop(columns=["table", "period", "to"], errors="ignore")
    return table.set_index(["model", "against"] if file == "aic" else "model")
