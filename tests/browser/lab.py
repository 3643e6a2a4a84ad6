"""JupyterLab, started by our launcher on a temporary copy of the lessons, and Chromium looking at it."""

import json
import os
import secrets
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager, nullcontext
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

SCREEN = {"width": 1366, "height": 768}
PATIENCE = 90_000  # milliseconds
SLIDERS = ".noUi-target:not([disabled]) .noUi-handle"
_QUIET = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",  # every test is offline
]
_NOTEBOOK = "window.jupyterapp.shell.currentWidget"


def find_chromium():
    names = (os.environ.get("CHAOSLAB_CHROMIUM"), "chromium", "chromium-browser", "google-chrome")
    return next(filter(None, map(shutil.which, filter(None, names))), None)


def _wait(page, condition, argument=None, polling=100):
    # By default the browser would ask on every frame, and take the processor from the kernel.
    page.wait_for_function(condition, arg=argument, polling=polling)


@contextmanager
def chromium():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_chromium(), args=_QUIET)
        yield browser
        browser.close()


@contextmanager
def running_lab(browser=None):
    with tempfile.TemporaryDirectory() as scratch, socket.socket() as probe:
        home, token = Path(scratch), secrets.token_hex(16)
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        probe.close()
        folders = (
            "JUPYTERLAB_WORKSPACES_DIR",
            "JUPYTERLAB_SETTINGS_DIR",
            "JUPYTER_RUNTIME_DIR",
            "IPYTHONDIR",
        )
        environment = os.environ | {name: str(home / name) for name in folders} | {"JUPYTER_TOKEN": token}
        options = ["--no-browser", "--ip=127.0.0.1", f"--port={port}", "--LabApp.expose_app_in_browser=True"]
        command = [sys.executable, "-m", "chaoslab", str(home / "lessons"), *options, "--port-retries=0"]
        with (home / "log").open("w") as log:
            server = subprocess.Popen(command, env=environment, stdout=log, stderr=log)
        try:
            with nullcontext(browser) if browser else chromium() as opened:
                lab = Lab(opened, home, f"http://127.0.0.1:{port}", token)
                lab.wait_for(server)
                yield lab
        finally:
            server.terminate()
            server.wait(30)


class Lab:
    def __init__(self, browser, home, url, token):
        self.folder = home / "lessons"
        self._home, self._url, self._token = home, url, token
        self._context = browser.new_context(viewport=SCREEN)
        self._context.set_default_timeout(PATIENCE)
        self._page = None

    def wait_for(self, server):
        deadline = time.monotonic() + PATIENCE / 1000
        while server.poll() is None and time.monotonic() < deadline:
            try:
                return self._api("status")
            except OSError:
                time.sleep(0.2)
        raise RuntimeError("JupyterLab did not start:\n" + (self._home / "log").read_text())

    def write(self, name, *sources):
        """Add a notebook of code cells."""
        import nbformat

        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
        notebook.metadata.kernelspec = {"name": "python3", "display_name": "Python 3", "language": "python"}
        nbformat.write(notebook, self.folder / name)

    @contextmanager
    def open(self, name, *, dark=False):
        """The notebook `name` with a fresh kernel, not yet run. One browser tab serves them all in turn."""
        if self._page is None:
            self._page = self._context.new_page()
            self._page.goto(f"{self._url}/lab?token={self._token}")
            _wait(self._page, "window.jupyterapp !== undefined")
            self._page.evaluate("window.jupyterapp.restored.then(() => null)")
        notebook = Notebook(self._page)
        self._page.set_viewport_size(SCREEN)
        if dark != (self._page.get_attribute("body", "data-jp-theme-light") == "false"):
            notebook.command("apputils:change-theme", theme=f"JupyterLab {'Dark' if dark else 'Light'}")
            self._page.wait_for_selector(
                f'body[data-jp-theme-light="{json.dumps(not dark)}"]', state="attached"
            )
            self._page.wait_for_selector("#jupyterlab-splash", state="detached")
        notebook.command("docmanager:open", path=name)
        _wait(self._page, f"name => {_NOTEBOOK}?.context?.path === name", name)
        notebook.wait_until_idle()
        try:
            yield notebook
        finally:
            self._page.evaluate(
                f"async () => {{ const tab = {_NOTEBOOK};"
                " await tab.sessionContext.shutdown(); tab.dispose() }"
            )

    def _api(self, path):
        request = Request(f"{self._url}/api/{path}", headers={"Authorization": f"token {self._token}"})
        with build_opener(ProxyHandler({})).open(request, timeout=5) as reply:
            return json.load(reply)


class Notebook:
    def __init__(self, page):
        self.page = page

    @property
    def tab(self):
        name = self.page.evaluate(f"{_NOTEBOOK}.id")
        return self.page.locator(f'[id="{name}"]')

    def command(self, name, **args):
        script = "([name, args]) => window.jupyterapp.commands.execute(name, args).then(() => null)"
        self.page.evaluate(script, [name, args])

    def wait_until_idle(self):
        _wait(self.page, f"{_NOTEBOOK}.sessionContext.session?.kernel?.status === 'idle'")

    def run_all(self):
        self.command("notebook:run-all-cells")
        self.wait_until_idle()

    def start_cell(self, index):
        """Run one cell, without waiting for it."""
        self.page.evaluate(
            f"i => {{ {_NOTEBOOK}.content.activeCellIndex = i;"
            " window.jupyterapp.commands.execute('notebook:run-cell') }",
            index,
        )

    def cells(self):
        return self.page.evaluate(f"{_NOTEBOOK}.content.model.toJSON().cells")

    def execute(self, code):
        """Run `code` in the notebook's kernel, and return what it printed, with any traceback."""
        return self.page.evaluate(
            f"""async code => {{
                const run = {_NOTEBOOK}.sessionContext.session.kernel.requestExecute({{code}}), said = [];
                run.onIOPub = ({{content}}) => said.push(content.text ?? String(content.traceback ?? ""));
                await run.done;
                return said.join("");
            }}""",
            code,
        )

    def problems(self):
        """Exceptions and warnings in the outputs."""
        return [
            f"cell {index}: {output.get('ename', '')} {output.get('evalue', output.get('text'))}"
            for index, cell in enumerate(self.cells())
            for output in cell.get("outputs", ())
            if output["output_type"] == "error" or output.get("name") == "stderr"
        ]

    def show_cell(self, index):
        """Scroll to a cell, which JupyterLab lays out only when it is near the window."""
        self.page.evaluate(f"i => {_NOTEBOOK}.content.scrollToItem(i, 'end').then(() => null)", index)
        self.page.evaluate(f"i => {_NOTEBOOK}.content.widgets[i].node.dataset.cell = i", index)
        return self.tab.locator(f'[data-cell="{index}"]')

    def panels(self):
        """Each live panel in turn, scrolled into view."""
        for index, cell in enumerate(self.cells()):
            if any(
                "chaoslab-panel" in str(out.get("data", {}).get("text/html"))
                for out in cell.get("outputs", ())
            ):
                panel = self.show_cell(index).locator(".jupyter-widgets.chaoslab-panel").first
                panel.locator("img.widget-image").wait_for()
                panel.scroll_into_view_if_needed()
                yield panel

    def too_wide(self):
        """The start of each output or paragraph that needs a sideways scroll, or is cut off."""
        boxes = ".jp-OutputArea-output, .jp-RenderedMarkdown, .chaoslab-panel, mjx-container[display]"
        cells = self.tab.locator(".jp-Cell")
        cells.nth(len(self.cells()) - 1).wait_for(state="attached")  # JupyterLab adds the far ones when idle
        return cells.evaluate_all(
            """(cells, boxes) => cells.flatMap((cell, index) => [...cell.querySelectorAll(boxes)]
                .filter(box => box.clientWidth && box.scrollWidth > box.clientWidth + 2)
                .map(box => `cell ${index}: ${box.textContent.slice(0, 60)}`))""",
            boxes,
        )

    def nudge(self, panel, slider=0, polling=100):
        """Press an arrow key on a slider, and wait for a new picture."""
        image = panel.locator("img.widget-image")
        handle = panel.locator(SLIDERS).nth(slider)
        at_top = float(handle.get_attribute("aria-valuenow")) >= float(handle.get_attribute("aria-valuemax"))
        before = image.get_attribute("src")
        handle.press("ArrowLeft" if at_top else "ArrowRight")
        changed = "([image, before]) => image.src !== before && image.complete"
        _wait(self.page, changed, [image.element_handle(), before], polling)
