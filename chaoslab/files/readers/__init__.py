"""Market files, recognised by their content.

`sources` turns what the caller passed into tables of cells. `layouts` offers each table to the
layouts, which share the rules in `cells`, `dates` and `units`. `read` merges their quotes by date.
"""

from chaoslab.files.readers.read import read_any, read_history, read_market
from chaoslab.files.readers.settings import CHOICES

__all__ = ["CHOICES", "read_any", "read_history", "read_market"]
