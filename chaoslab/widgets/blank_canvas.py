"""Steady axes for a function that plots everything, limits included, at every frame."""

from typing import Any

import numpy as np

from chaoslab.widgets.canvas import Canvas, follow_axis


class BlankCanvas(Canvas):
    """Its axes look new to the function, and yet hold still."""

    def __init__(self, height: int) -> None:
        super().__init__(height)
        # The canvas lays the figure out, and a function that did so too would make it jump.
        vars(self.figure).update(tight_layout=lambda **_: None, subplots_adjust=lambda *_, **__: None)
        self._last: dict[tuple[int, str], tuple[Any, Any]] = {}  # any limits asked for, and those shown

    def wipe(self) -> None:
        super().wipe()
        for ax in self.figure.axes:
            ax.relim()
            ax.set_autoscale_on(True)
            for axis in (ax.xaxis, ax.yaxis):
                if axis.get_inverted():  # `invert_yaxis` is a toggle
                    axis.set_inverted(False)

    def _follow(self, rescale: bool) -> None:
        for place, ax in enumerate(self.figure.axes):
            for xy in "" if ax.images or hasattr(ax, "_colorbar") else "xy":
                self._hold(ax, xy, (place, xy), rescale)

    def _y_follows(self) -> bool:
        return True

    def _hold(self, ax: Any, xy: str, key: tuple[int, str], rescale: bool) -> None:
        axis, get, put = (getattr(ax, name) for name in (f"{xy}axis", f"get_{xy}lim", f"set_{xy}lim"))
        was_asked, shown = (None, None) if rescale else self._last.get(key, (None, None))
        automatic = getattr(ax, f"get_autoscale{xy}_on")()
        if automatic and shown and not was_asked:
            ax._stale_viewlims[xy] = False  # spare matplotlib from finding limits that would not be used
            axis.set_view_interval(*sorted(shown, reverse=bool(axis.get_inverted())), ignore=True)
            follow_axis(ax, xy, rescale)
            self._last[key] = None, get()
            return
        asked = get()
        if automatic or not asked == was_asked == shown:
            # An end that is not where matplotlib would put it was set by the function, and stays.
            ax.autoscale(axis=xy)
            pinned = np.not_equal(asked, get()) | np.equal(asked, getattr(ax.dataLim, f"interval{xy}"))
            if shown and not pinned.all():
                put(shown)
                follow_axis(ax, xy, rescale)
            self._last[key] = asked if pinned.any() else None, put(np.where(pinned, asked, get()))
