"""import-linter keeps the folders in order (`make lint`). This sees that no modules form a circle."""

import ast
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[1]
MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in ROOT.glob("chaoslab/**/*.py")
}


def imported(node):
    """The package's modules that `node` imports when it runs, from inside functions too."""
    if isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING":
        return set()
    if isinstance(node, ast.Import):
        return {alias.name for alias in node.names} & set(MODULES)
    if isinstance(node, ast.ImportFrom):
        assert not node.level, "relative imports would escape this test"
        names = (f"{node.module}.{alias.name}" for alias in node.names)
        return {name if name in MODULES else node.module for name in names} & set(MODULES)
    return set().union(*map(imported, ast.iter_child_nodes(node)))


@pytest.mark.slow
def test_no_module_is_in_an_import_circle():
    graph = {name: imported(ast.parse(path.read_text(encoding="utf-8"))) for name, path in MODULES.items()}
    assert "chaoslab.plots" in graph["chaoslab.calibration.fit"], "a lazy import went unseen"
    try:
        TopologicalSorter(graph).prepare()
    except CycleError as error:
        pytest.fail(" <- ".join(error.args[1]))


def test_data_holds_no_scripts():
    assert not list(ROOT.glob("data/**/*.py"))
