"""A fit that keeps up with a moving market, and knows when to doubt itself."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from chaoslab.calibration.calibrate import calibrate, evaluate
from chaoslab.calibration.fit import Fit
from chaoslab.calibration.search import Progress
from chaoslab.market import Market
from chaoslab.models.base import Model
from chaoslab.widgets.layout import notice

_DOUBT = 1.1  # an error this many times a searched fit's may mean a poor minimum
_NEGLIGIBLE = 0.002  # but not when the two are this close
_MOST_LANDMARKS = 5


@dataclass(frozen=True)
class _Position:
    """Where the sliders stand."""

    shift: Mapping[str, float]
    weights: Mapping[str, float]
    fixed: Mapping[str, float]


_HOME = _Position({}, {}, {})


class LiveFit:
    """One model on one market. `move` refits in milliseconds, and `search` looks everywhere.

    A refit only rolls downhill, and its valley may stop being the best one. So each full search is kept
    as a landmark: going back to one restores its fit, and a refit starts from one when that is better.
    """

    fit: Fit
    searched: bool
    _position: _Position
    _reference: Fit  # the searched fit that this one is judged against
    _checked: Fit  # the fit when every landmark was last tried

    def __init__(
        self, model: str | Model, market: Market, to: str | None = None, *, progress: Progress | None = None
    ) -> None:
        self._market, self._progress = market, progress
        self.original = calibrate(model, market, to, progress=progress)
        self.forget()

    def forget(self) -> None:
        """Go back to the first search."""
        self._landmarks = [(_HOME, self.original)]
        self._arrive(_HOME, self.original)

    def move(
        self,
        *,
        weights: Mapping[str, float] | None = None,
        fixed: Mapping[str, float] | None = None,
        **shift: float,
    ) -> Fit:
        """The fit to `market.shifted(**shift)`, with `weights` and `fixed` as for `calibrate`."""
        position = _Position(
            {name: value for name, value in shift.items() if abs(value) > 1e-12},
            {kind: weight for kind, weight in (weights or {}).items() if abs(weight - 1) > 1e-9},
            dict(fixed or {}),
        )
        if position == self._position:
            return self.fit
        for place, landmark in self._landmarks:
            if place == position:
                return self._arrive(position, landmark)

        market = self._market.shifted(**position.shift)

        def cost_as_it_stands(fit: Fit) -> float:
            return _cost(evaluate(fit.model.replace(**position.fixed), market, fit.to), position)

        landmarks = [fit for _, fit in self._landmarks]
        starts = sorted({id(fit): fit for fit in (self.fit, *landmarks)}.values(), key=cost_as_it_stands)
        self._reference = next(fit for fit in starts if any(fit is landmark for landmark in landmarks))
        best = self._calibrate(market, position, start=starts[0])
        # Trying the other starts is slower, so it waits until the error has grown again.
        if _much_worse(best, self._checked, position):
            others = [self._calibrate(market, position, start=start) for start in starts[1:]]
            self._checked = best = min([best, *others], key=lambda fit: _cost(fit, position))
        elif _error(best, position) < _error(self._checked, position):
            self._checked = best
        self.fit, self._position, self.searched = best, position, False
        return best

    def search(self) -> Fit:
        """Search globally where the sliders stand, and keep the better of that and the present fit."""
        if not self.searched:
            found = self._calibrate(self.fit.market, self._position, progress=self._progress)
            best = min(found, self.fit, key=lambda fit: _cost(fit, self._position))
            first, *later = self._landmarks
            self._landmarks = [first, *later[2 - _MOST_LANDMARKS :], (self._position, best)]
            self._arrive(self._position, best)
        return self.fit

    @property
    def doubtful(self) -> bool:
        return _much_worse(self.fit, self._reference, self._position)

    @property
    def status(self) -> str:
        """One line of HTML on how far to trust the fit."""
        if self.doubtful:
            return notice(
                f"The error has grown from {self._reference.errors['total']:.2%}, so this quick refit may be "
                "stuck in a poor minimum. Press Full search to find out."
            )
        how = (
            "The best fit that a full search found." if self.searched else "A quick refit from a nearby fit."
        )
        return f"<div>{how}</div>"

    def _arrive(self, position: _Position, fit: Fit) -> Fit:
        self.fit = self._reference = self._checked = fit
        self._position, self.searched = position, True
        return fit

    def _calibrate(self, market: Market, position: _Position, **how: Any) -> Fit:
        first = self.original
        return calibrate(first.model, market, first.to, weights=position.weights, fixed=position.fixed, **how)


def _cost(fit: Fit, position: _Position) -> float:
    if fit.to == "curve":
        return -fit.loglik
    return sum(position.weights.get(kind, 1.0) * fit.errors[kind] ** 2 for kind in fit._fitted)


def _error(fit: Fit, position: _Position) -> float:
    """Weighted, so that trading one kind of error for another is not taken for a poor minimum."""
    return fit.errors["total"] if fit.to == "curve" else _cost(fit, position) ** 0.5


def _much_worse(fit: Fit, other: Fit, position: _Position) -> bool:
    error, reference = _error(fit, position), _error(other, position)
    return error > max(_DOUBT * reference, reference + _NEGLIGIBLE)
