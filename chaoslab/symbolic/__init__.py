"""The model's formulas, derived in SymPy from sigma and the moments of a normal variable.

    from chaoslab import symbolic

    third = symbolic.derive(3)      # displays every step from sigma to Z_tT
    third.coefficients["C"]         # tilde C(T), as a SymPy integral
    third.put["c0"]                 # third.put_steps() shows where it comes from
    symbolic.derive(2, exact_curve=True, floor=True).g_squared
    symbolic.misprint()             # the paper's c0 and c1 beside the derived ones

Nothing here uses the Hermite product rule that the numerical engine rests on, so each checks the other.
"""

from chaoslab.symbolic.derivation import Derivation, derive
from chaoslab.symbolic.display import show
from chaoslab.symbolic.gaussian import expectation, hermite, hermite_coefficients
from chaoslab.symbolic.printed import misprint, printed_polynomial, printed_price

__all__ = [
    "Derivation",
    "derive",
    "expectation",
    "hermite",
    "hermite_coefficients",
    "misprint",
    "printed_polynomial",
    "printed_price",
    "show",
]
