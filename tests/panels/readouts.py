"""Read the figures under a panel's picture."""

import re


def fact(panel, label):
    return re.search(rf"{re.escape(label)} <b>(.*?)</b>", panel.text)[1]


def roots(panel):
    return [float(root) for root in fact(panel, "Roots").split(", ") if root != "none"]


def price(panel):
    return float(fact(panel, "Price (the shaded area)").removesuffix(" bp"))
