"""Fits on an exact curve or above a floor: their errors, their cost beside the paper's, and reliability."""

import time

import numpy as np

import chaoslab as cl
from tests.conftest import SHARED

SEEDS = 3


def cpu(work):
    start = time.process_time()
    work()
    return time.process_time() - start


def fresh(market):
    """A copy, since a market remembers its searches."""
    return cl.Market.from_dict(market.to_dict())


def costs(eur):
    both = ({}, {"exact_curve": True})
    for name in ("B1", "B6", "C4"):
        times = [[cpu(lambda: cl.calibrate(name, fresh(eur), seed=i, **s)) for s in both] for i in range(2)]  # noqa: B023
        fits = [cl.calibrate(name, eur, **settings) for settings in both]
        moved = [eur.shifted(vol_level=0.05 + 1e-4 * i) for i in range(20)]
        refits = [[cpu(lambda: cl.calibrate(name, m, start=f).errors) for f in fits] for m in moved]  # noqa: B023
        search, refit = (np.median(t, axis=0) for t in (times, refits))
        print(
            f"{name} over the paper's: search {search[1] / search[0]:.2f}x, refit {refit[1] / refit[0]:.2f}x "
            "(target 1.5x)",
            flush=True,
        )


def hits(name, market, to, **settings):
    """Whether each seed is within 0.5% of the best error of them all and of a search three times as long."""
    fits = [cl.calibrate(name, market, to, seed, **settings) for seed in range(SEEDS)]
    longer = cl.calibrate(name, market, to, 1000, starts=3 * fits[0].starts, **settings)
    totals = np.array([100 * fit.errors["total"] for fit in [*fits, longer]])
    print(
        f"  {name}, {market.label}, {settings}: {totals[:-1].round(3)}; longer {totals[-1]:.3f}", flush=True
    )
    return totals[:-1] <= 1.005 * totals.min()


def cases(eur, folder):
    yield from ((name, eur, "joint", 0.0) for name in ("B1", "B2", "B3", "B4", "B5", "B6", "C4"))
    yield "B6", eur, "joint", -0.02
    if not folder.is_dir():
        print(f"Bundled quotes only: the third-party market files are not in {folder}. Set CHAOSLAB_SHARED.")
        return
    yield "B6", cl.read_market(folder / "eur-2012-11-14.csv"), "swaptions", 0.0
    negative = cl.read_market(folder / "eur-2016-09-30.csv")
    yield from (("B6", negative, "swaptions", floor) for floor in (-0.01, -0.02))
    usd = cl.read_history(folder / "usd-weekly-2024.csv")
    yield from (("B6", usd[week], "joint", floor) for week, floor in ((0, 0.0), (20, -0.01), (40, 0.0)))


def main():
    eur, folder = cl.load("eur-2005-01-21"), SHARED / "market" / "snapshots"
    costs(eur)
    for exact in (True, False):
        chosen = [case for case in cases(eur, folder) if exact or case[-1] == -0.02]
        runs = np.concatenate([hits(*case, exact_curve=exact, floor=floor) for *case, floor in chosen])
        print(f"{'Exact curve' if exact else 'Floor alone'}: {runs.sum()} of {len(runs)} runs (target 95%)")
