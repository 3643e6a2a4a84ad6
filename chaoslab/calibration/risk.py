"""How a price answers to each quote once the model is fitted again, without fitting again (lesson 17).

At the best fit x, the gradient g of half the squared errors is zero, whatever the quotes q. With H for
the Hessian, a change dq therefore moves x by -H^-1 (dg/dq) dq. So solve H a = dV/dx once, for the
price V. Then V - a.g, with x held still, changes with every quote as the refitted price does.
"""

import warnings
from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
import pandas as pd

from chaoslab.calibration.calibrate import calibrate_by
from chaoslab.calibration.fit import Fit
from chaoslab.calibration.objective import KINDS
from chaoslab.calibration.problem import ModelProblem
from chaoslab.calibration.search import Found, refine
from chaoslab.errors import InputError
from chaoslab.market import Market
from chaoslab.maths.arrays import Array, as_number
from chaoslab.models.base import Model

BASIS_POINT = 1e-4
# Derivatives are taken over this share of a quote's step, and over this much of a coordinate.
_SHARE, _NUDGE = 1e-3, 1e-4
_EXAMPLE = "such as lambda m: m.swaption(4, 6, 0.045)"

Solve = Callable[[int, ModelProblem], Array]  # the point to take in each stage of a calibration


def risk(fit: Fit, price: Callable[[Any], float]) -> pd.DataFrame:
    """The `change` in `price(model)`, after recalibrating, when each fitted quote in turn rises by 1 bp.

    That is 0.0001 for a vol too, so a point of Black vol is 100 times its row. The other quotes stay as
    quoted. Changes are to first order, so they add up. Give the contract its strike: one that is left out
    moves with the model. Where the optimum is too flat to follow, this raises `InputError` or warns.
    """
    if not isinstance(fit, Fit):
        raise InputError(f"fit is {fit!r}: give the result of calibrate or read_fit, not its model.")
    market, priced = fit.market, _checked(price, fit.model)
    problems, points, _ = _replay(fit, market, lambda _, problem: problem.point(fit.params))
    adjoints: dict[int, Array] = {}

    def terms(market: Market, solve: Solve = lambda stage, _: points[stage]) -> tuple[float, Array, Array]:
        """V - a.g summed over the stages; then the last stage's part of it by residual, and its residuals."""
        moved, found, model = _replay(fit, market, solve)
        total = priced(model)
        for stage, adjoint in sorted(adjoints.items()):
            step = _NUDGE / (np.linalg.norm(adjoint) or 1.0)
            up, down = moved[stage].residuals(found[stage] + np.outer([step, -step], adjoint))
            parts = (down**2 - up**2) / (4 * step)
            total += parts.sum()
        return total, parts, up

    # A rival fits its curve first, and the price feels that curve through the second fit as well.
    last = len(problems) - 1
    adjoints[last] = _adjoint(fit, problems[last], points[last], lambda x: priced(problems[last].model(x)))
    if last:
        adjoints[0] = _adjoint(
            fit, problems[0], points[0], lambda x: terms(market, lambda stage, _: (x, points[1])[stage])[0]
        )

    base, parts, residuals = terms(market)
    rises = BASIS_POINT * np.eye(len(market.yields))
    deltas = np.array([terms(_risen(fit, _SHARE * rise, 0.0))[0] - base for rise in rises]) / _SHARE
    # A vol enters its own residual and no other, so one move of them all gives every row.
    _, new_parts, new_residuals = terms(_risen(fit, 0.0, _SHARE * BASIS_POINT))
    table = fit.residuals[["kind", "expiry", "tenor"]]
    table = table[table["kind"].isin(fit._fitted)].reset_index(drop=True)
    vegas = (new_parts - parts)[np.argmax(new_residuals != residuals) :][: len(table) - len(rises)] / _SHARE

    i = np.argmax(np.abs(deltas))
    up, down = (
        terms(_risen(fit, rise, 0.0), lambda stage, problem: refine(problem, points[stage]).x)[0]
        for rise in (rises[i], -rises[i])
    )
    if not abs((real := (up - down) / 2) - deltas[i]) <= 0.05 * abs(deltas[i]) + 1e-9 * abs(base):
        warnings.warn(
            f"These risks hold only for tiny moves: 1 bp on the {market.maturities[i]:.3g}-year yield should "
            f"change the price by {deltas[i]:.3g}, but real refits give {real:.3g}. The optimum is too "
            "flat, or the price bends sharply. Hold a parameter with fixed=, or fit a smaller model.",
            stacklevel=2,
        )
    return table.assign(change=np.append(deltas, vegas))


def _replay(fit: Fit, market: Market, solve: Solve) -> tuple[list[ModelProblem], list[Array], Model]:
    """Calibrate as `fit` was calibrated, but with `solve` for the search: each problem, each x, the model."""
    problems: list[ModelProblem] = []
    points: list[Array] = []

    def solver(problem: ModelProblem, _: object) -> Found:
        points.append(np.clip(solve(len(problems), problem), problem.lower, problem.upper))
        problems.append(problem)
        return Found(points[-1], 0.0, True, 0, 0)

    weights, fixed = zip(KINDS, fit._objective.weights, strict=True), {k: fit.params[k] for k in fit.fixed}
    again = calibrate_by(
        solver, fit.model, market, fit.to, strike=fit._objective.strike, weights=dict(weights), fixed=fixed
    )
    return problems, points, again.model


def _risen(fit: Fit, yields: Array | float, vols: float) -> Market:
    market, tables = fit.market, dict.fromkeys(KINDS)
    for kind in fit._objective.options:
        tables[kind] = market.options(kind).terms() | {"vol": market.options(kind).vol + vols}
    with warnings.catch_warnings():  # The market has already remarked on any negative rates.
        warnings.filterwarnings("ignore", "The forward rate under")
        return market._with(market.yields + yields, tables, [])


def _adjoint(fit: Fit, problem: ModelProblem, x: Array, price: Callable[[Array], float]) -> Array:
    """The a in H a = dV/dx. A parameter that is held, or pressed against a bound, stays where it is."""
    room = np.minimum(x - problem.lower, problem.upper - x)
    free = np.eye(len(x))[room > _NUDGE]
    (r,), (jacobian,) = problem.linearise(x[None])
    directions, singular, patterns = np.linalg.svd(free @ jacobian, full_matrices=False)
    seen = singular > 1e-6 * singular.max(initial=0)  # No quote sees a chaos model's scale, for one.
    if np.sum((patterns[seen] @ r) ** 2) > problem.margin(r @ r) and fit.stop_reason.startswith("evaluated"):
        raise InputError("This model is not a best fit to its market: use calibrate(..., start=model) first.")

    def too_flat(direction: Array) -> InputError:
        name = problem.names[np.argmax(np.abs(direction))]
        return InputError(
            f"This fit of {fit.model.name} is too flat for its risks to mean anything: the price depends on "
            f"{name}, which the quotes do not pin down. Calibrate with fixed={{{name!r}: "
            f"{fit.params[name]:.6g}}}, fit more kinds of quote, or choose a smaller model."
        )

    here = price(x)
    slope = np.array([price(x + 1e-6 * unit) - here for unit in free]) / 1e-6
    unseen = directions[:, ~seen] @ (slope @ directions[:, ~seen])
    if np.linalg.norm(unseen) > 1e-3 * np.linalg.norm(slope) + 1e-7 * abs(here):
        raise too_flat(unseen @ free)

    # Along these axes Gauss-Newton's part of H is diagonal, and mostly 1. The rest, from the residuals' own
    # curvature, is dear to find, so it is measured only along the few lines that the solution needs.
    # An unseen axis stays in, held lightly: where two terms merge, that curvature is all there is.
    scales = np.maximum(singular, 1e-4 * singular.max(initial=0) or 1.0)
    axes, diagonal = (directions / scales).T, np.where(seen, singular / scales, 3.0) ** 2
    axes, target = axes @ free, axes @ slope
    lines, images, solution, miss = (*np.empty((2, 0, len(target))), 0 * target, target)
    while len(lines) < len(target) and np.linalg.norm(miss) > 1e-4 * np.linalg.norm(target):
        line = miss - lines @ miss @ lines
        line /= np.linalg.norm(line)
        # A longer step, since the Jacobian may itself be a difference.
        step = min(10 * _NUDGE, *free @ room.clip(max=1)) / np.linalg.norm(line @ axes)
        up, down = problem.linearise(x + np.outer([step, -step], line @ axes))[1] @ r
        image = diagonal * line + axes @ (up - down) / (2 * step)
        lines, images = np.vstack([lines, line]), np.vstack([images, image])
        hessian = lines @ images.T
        curvatures, along = np.linalg.eigh((hessian + hessian.T) / 2)
        if not curvatures[0] > 0:
            raise too_flat(along[:, 0] @ lines @ axes)
        weights = np.linalg.solve(hessian, lines @ target)
        solution, miss = weights @ lines, target - weights @ images
    return solution @ axes


def _checked(price: Any, model: Model) -> Callable[[Model], float]:
    """`price`, remembered, since most quotes leave the model at x as it was."""
    if not callable(price):
        raise InputError(f"price is {price!r}: give a function of a model, {_EXAMPLE}.")

    def checked(model: Model) -> float:
        try:
            value = price(model)
        except InputError:
            raise
        except Exception as error:
            raise InputError(
                f"price failed on the {model.name} model, with {type(error).__name__}: {error}. "
                f"It must take one model and return one number, {_EXAMPLE}."
            ) from error
        if np.size(value) > 1:
            raise InputError(f"price returned {np.size(value)} numbers: return one, such as their sum.")
        return as_number("The result of price", np.ravel(value)[0] if np.size(value) else value)

    remembered = cache(checked)
    if remembered(model) != checked(model):
        raise InputError("price gave two results for one model: fix the seed of its random numbers.")
    return remembered
