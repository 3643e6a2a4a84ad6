"""The live lessons on a plain static server, and Chromium, cut off from every other host, looking at them."""

import gzip
import os
import time
from contextlib import contextmanager
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from threading import Thread

from tests.browser import lab
from tests.browser.lab import SCREEN, Notebook, chromium

PATIENCE = 600_000  # milliseconds, for a whole lesson
# With no graphics card, a spinner takes the processor from the kernel.
_NO_SPINNERS = """const sheet = new CSSStyleSheet();
    sheet.replaceSync("*, ::before, ::after { animation-iteration-count: 1 !important }");
    document.adoptedStyleSheets.push(sheet);"""
# After an error, JupyterLite drops the cells that were waiting.
_FINISHED = """document.body.dataset.lessonRan || [...window.jupyterapp.shell.currentWidget.model.cells]
    .some(cell => cell.outputs && [...Array(cell.outputs.length).keys()]
    .some(k => cell.outputs.get(k).type === "error"))"""


class _Handler(SimpleHTTPRequestHandler):
    def copyfile(self, source, outputfile):
        self.server.sent.append(Path(self.translate_path(self.path)))
        super().copyfile(source, outputfile)

    def log_message(self, *_):
        pass


class Host:
    """Serves a folder below the root of its address, as GitHub Pages does."""

    def __init__(self, server, folder):
        self.url = f"http://127.0.0.1:{server.server_port}/{folder.name}"
        self.sent = server.sent = []


def megabytes(paths):
    """As stored, and as a host that compresses would send them."""
    contents = [path.read_bytes() for path in paths if path.is_file()]
    packed = (min(len(content), len(gzip.compress(content, 6))) for content in contents)
    return sum(map(len, contents)) / 1e6, sum(packed) / 1e6


@contextmanager
def hosting(folder):
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(_Handler, directory=os.fspath(folder.parent))
    ) as server:
        host = Host(server, folder)
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            server.shutdown()


@contextmanager
def new_visitor(browser):
    """A tab with an empty cache and no saved work."""
    with browser.new_context(viewport=SCREEN) as context:
        context.set_default_timeout(lab.PATIENCE)
        context.add_init_script(_NO_SPINNERS)
        yield context.new_page()


@contextmanager
def visiting(folder):
    with hosting(folder) as host, chromium() as browser, new_visitor(browser) as page:
        yield host, page


def when_run(page):
    """The lesson in `page`, once it has run by itself for a reader who scrolls to the end."""
    lesson = Notebook(page)
    page.wait_for_function("window.jupyterapp?.shell.currentWidget?.context?.isReady", polling=200)
    page.locator(".jp-Cell").first.wait_for(state="attached")
    deadline = time.monotonic() + PATIENCE / 1000
    while not page.evaluate(_FINISHED):
        if time.monotonic() > deadline:
            raise TimeoutError("The lesson did not finish.")
        lesson.show_cell(page.evaluate("window.jupyterapp.shell.currentWidget.content.widgets.length") - 1)
        page.wait_for_timeout(1000)
    return lesson


def open_lesson(host, page, name):
    page.goto(f"{host.url}/notebooks/index.html?path={name}")
    return when_run(page)
