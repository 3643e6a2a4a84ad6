"""Quotes, curves, bootstrapping and cap stripping."""

from chaoslab.market.caps import strip_caps
from chaoslab.market.history import History
from chaoslab.market.market import Market
from chaoslab.market.options import OptionQuotes

__all__ = ["History", "Market", "OptionQuotes", "strip_caps"]
