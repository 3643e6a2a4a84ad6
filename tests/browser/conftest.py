import os
from importlib.util import find_spec

import pytest

from tests.browser.lab import chromium, find_chromium, running_lab


@pytest.fixture(scope="package")
def browser():
    give_up = pytest.fail if os.environ.get("CHAOSLAB_REQUIRE_BROWSER") else pytest.skip
    if not find_spec("playwright"):
        give_up("the playwright package is not installed")
    if not find_chromium():
        give_up("no chromium on PATH; install it, or set CHAOSLAB_CHROMIUM to a browser's path")
    with chromium() as opened:
        yield opened


@pytest.fixture(scope="package")
def lab(browser):
    with running_lab(browser) as running:
        yield running
