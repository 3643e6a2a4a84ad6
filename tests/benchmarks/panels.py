"""A panel beside `ipywidgets.interact` with a new pyplot figure of the same three plots.

Both score B6 on EUR 2005 with one parameter changed. The kernel's row is CPU time; the browser's is
wall time, from the key going down to the new image having loaded. Each is a median, taking turns.
"""

import time
from importlib.util import find_spec

import numpy as np

from tests.browser.lab import find_chromium, running_lab

ROUNDS = 20
YARDSTICK = """
import matplotlib.pyplot as plt
import chaoslab as cl
from chaoslab import plots

plots.use_style()
best = cl.calibrate("B6", cl.load("eur-2005-01-21"))

def replot(step=0):
    model = best.model.replace(b3=best.params["b3"] * (1 + step / 100))
    fit = cl.evaluate(model, best.market)
    figure, axes = plt.subplots(1, 3, figsize=(8.8, 2.8))
    plots.plot_curve(fit, axes[0]).legend(loc="lower right")
    plots.plot_caplets(fit, axes[1])
    plots.plot_swaptions(fit, axes[2])
"""
_STOPWATCH = """output => {
    window.lap = new Promise(done => {
        let began;
        document.addEventListener('keydown', event => began = event.timeStamp, {capture: true, once: true});
        output.addEventListener('load', () => done(performance.now() - began), {capture: true, once: true});
    });
}"""


def in_the_kernel():
    import matplotlib

    matplotlib.use("agg")
    import matplotlib.pyplot as plt
    from IPython.core.pylabtools import print_figure

    from chaoslab import panels

    play, names, times = panels.Playground(), {}, []
    exec(YARDSTICK, names)
    for step in range(1, ROUNDS + 1):
        began = time.process_time()
        play._parameters.sliders["b3"].value = step
        between = time.process_time()
        names["replot"](step)
        print_figure(plt.gcf())  # as the inline backend does
        plt.close()
        times.append((between - began, time.process_time() - between))
    assert not play.errors
    return 1000 * np.array(times)


def live_in_the_kernel():
    """One function that plots a curve, under `panels.live` and on a new pyplot figure."""
    import matplotlib.pyplot as plt
    from IPython.core.pylabtools import print_figure

    import chaoslab as cl
    from chaoslab import panels

    def shape(ax, b2=0.03):
        years = np.linspace(0, 30, 121)
        ax.plot(years, 100 * cl.model("A1", b1=1, b2=b2, c1=0.04).zero_rate(years))
        ax.set(title="Zero rates (%)", xlabel="Maturity (years)")

    panel, times = panels.live(b2=(-0.02, 0.1))(shape), []
    for b2 in 0.03 + 0.001 * np.arange(1, ROUNDS + 1):
        began = time.process_time()
        panel.set(b2=b2)
        between = time.process_time()
        shape(plt.subplots()[1], b2)
        print_figure(plt.gcf())
        plt.close()
        times.append((between - began, time.process_time() - between))
    assert not panel.errors
    return 1000 * np.array(times)


def in_chromium():
    interact = YARDSTICK + "\nfrom ipywidgets import interact\ninteract(replot, step=(-50, 50));"
    with running_lab() as lab:
        lab.write("race.ipynb", "from chaoslab import panels\npanels.Playground()", interact, "panels.Tour()")
        with lab.open("race.ipynb") as notebook:
            notebook.page.set_viewport_size({"width": 1366, "height": 2200})
            notebook.run_all()
            times = []
            for _ in range(ROUNDS):
                times.append([])
                for index, label in enumerate(("b3 =", "step", "Level")):
                    cell = notebook.show_cell(index)
                    cell.locator("img").first.wait_for()
                    # Moving the focus makes JupyterLab activate the cell, which is no part of a key press.
                    cell.locator(".widget-slider", has_text=label).locator(".noUi-handle").first.focus()
                    notebook.page.wait_for_timeout(500)
                    cell.evaluate(_STOPWATCH)
                    notebook.page.keyboard.press("ArrowRight")
                    times[-1].append(notebook.page.evaluate("window.lap"))
                    notebook.wait_until_idle()
    return np.array(times)


def report(work, times, target):
    ours, theirs = np.median(times[:, :2], axis=0)
    print(
        f"{work}: {ours:.0f} ms against {theirs:.0f} ms, {theirs / ours:.1f}x (target {target}); "
        f"slowest of {ROUNDS}: {times[:, 0].max():.0f} ms",
        flush=True,
    )


def main():
    report("Redraw after a parameter moves, in the kernel", in_the_kernel(), "10x")
    report("A plain function under panels.live, in the kernel", live_in_the_kernel(), "none")
    if not (find_chromium() and find_spec("playwright")):
        print("Key press to new picture: not measured, for want of Chromium or playwright.")
        return
    times = in_chromium()
    report("Key press to new picture, in Chromium", times, "6x")
    print(f"Key press to new picture in the tour, which also refits: {np.median(times[:, 2]):.0f} ms")
