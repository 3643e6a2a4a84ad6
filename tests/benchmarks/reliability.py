"""How often the default search ends at the best fit known.

That is the best of every run here, a search with five times the starts, and any published figure.
"""

import numpy as np

import chaoslab as cl
from tests.conftest import SHARED

OPTION_MODELS = [f"B{i}" for i in range(1, 7)]
CURVE_MODELS = [*(f"A{i}" for i in range(1, 15)), "svensson"]
LONG_SEED, LONG_EFFORT = 1000, 5


def score(fit):
    return -fit.loglik if fit.to == "curve" else 100 * fit.errors["total"]


def hits(name, market, to, seeds, known=None):
    """Whether each seed's default search is within 0.5% of the best error, or 0.2 of the best likelihood."""
    fits = [cl.calibrate(name, market, to, seed) for seed in range(seeds)]
    scores = np.array([score(fit) for fit in fits])
    if known is None:
        starts = LONG_EFFORT * fits[0].starts
        known = score(cl.calibrate(name, market, to, LONG_SEED, starts=starts))
    best = min(known, scores.min())
    near = scores <= (best + 0.2 if to == "curve" else 1.005 * best)
    if not near.all():
        print(f"  {name}, {market.label}: best {best:.3f}; missed with {scores[~near].round(3)}", flush=True)
    return near


def report(work, runs, target=0.95):
    runs = np.concatenate(runs)
    print(f"{work}: {runs.sum()} of {len(runs)} runs, {runs.mean():.1%} (target {target:.1%})", flush=True)


def spread(history, count):
    return [history[int(i)] for i in np.linspace(0, len(history) - 1, count)]


def reference_rows(folder):
    eur, usd = cl.load("eur-2005-01-21"), cl.read_history(folder / "snapshots/usd-weekly-2024.csv")
    joint = {"B1": 9.930, "B2": 25.434, "B4": 13.327, "B5": 9.028, "B6": 6.373}
    rows = [
        *((name, eur, "joint", best) for name, best in joint.items()),
        ("B6", eur, "swaptions", 1.322),
        ("B6", cl.read_market(folder / "snapshots/eur-brigo-mercurio.csv"), "joint", 12.282),
        ("B6", usd["2024-05-24"], "joint", 8.012),
    ]
    runs = [hits(name, market, to, 20, best) for name, market, to, best in rows]
    report("Eight fits with a known best, 20 seeds", runs)


def fourth_chaos(_):
    report("C4 on the EUR day, 20 seeds", [hits("C4", cl.load("eur-2005-01-21"), "joint", 20, 4.349)])


def usd_weeks(folder):
    weeks = spread(cl.read_history(folder / "snapshots/usd-weekly-2024.csv"), 10)
    runs = [hits(name, week, "joint", 4) for week in weeks for name in OPTION_MODELS]
    report("B1-B6 on ten USD weeks, 4 seeds", runs)


def curves(folder):
    bank = cl.read_history(
        [folder / "publishers" / f"uknom{part}.csv" for part in ("9599", "0004", "05_mdaily")]
    )
    strips = cl.read_history(folder / "publishers/dmo_gilt_price_mar2009_dec2009.xlsx")
    days = [*spread(bank, 10), *spread(strips, 3)]
    runs = [hits(name, day, "curve", 3) for day in days for name in CURVE_MODELS]
    report("A1-A14 and Svensson on 13 gilt curves, 3 seeds", runs, 0.995)


def main():
    if not (folder := SHARED / "market").is_dir():
        print(f"Not measured: the third-party market files are not in {folder}. Set CHAOSLAB_SHARED.")
        return
    for benchmark in (reference_rows, fourth_chaos, usd_weeks, curves):
        benchmark(folder)
