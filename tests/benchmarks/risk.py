"""`risk` beside bumping every quote and refitting. Times are CPU time."""

import numpy as np

import chaoslab as cl
from tests.benchmarks.speed import DATA, cpu_seconds, report
from tests.calibration.bumping import bumped, refitted, row_slope

PRICES = {
    "swaption": lambda m: m.swaption(4, 6, 0.045),
    "Bermudan": lambda m: m.bermudan_swaption(range(1, 10), 10, 0.0375),
}


def race(label, fit, price, every=5):
    """Every fifth quote is bumped, and the time scaled up. The contestants take turns."""
    risks = cl.risk(fit, price)
    rows = list(zip(risks.kind, risks.groupby("kind").cumcount(), risks.change, strict=True))[::every]

    def once(kind, row):
        return price(refitted(fit, bumped(fit.market, kind, row, 1e-4)))

    def both_ways(kind, row, change):
        gaps.append(abs(row_slope(fit, price, kind, row) - change) / risks.change.abs().max())

    ours, rough, careful, gaps = [], [], [], []
    for i, (kind, row, change) in enumerate(rows):
        rough.append(cpu_seconds(once, kind, row))
        careful.append(cpu_seconds(both_ways, kind, row, change))
        if i % 6 == 0:
            ours.append(cpu_seconds(cl.risk, fit, price))
    report(f"{label}, one everyday refit a quote", np.median(ours), len(risks) * np.mean(rough), 10)
    report(f"{label}, up and down to convergence", np.median(ours), len(risks) * np.mean(careful), 10)
    print(f"  Largest gap from the second: {max(gaps):.2%} of the largest row (target 1%)")


def main():
    market = cl.load(DATA)
    b6 = cl.calibrate("B6", market)
    for contract, price in PRICES.items():
        race(f"B6 {contract}", b6, price)
    race("Hull-White swaption", cl.calibrate("hull-white", market), PRICES["swaption"])
    race("Exact-curve B6 swaption", cl.calibrate("B6", market, exact_curve=True), PRICES["swaption"])
