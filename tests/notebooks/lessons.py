"""Read the course's notebooks, and run one in a fresh kernel."""

import json
import os
import re
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from chaoslab.cli.launcher import BLAS_THREADS
from chaoslab.resources import notebooks_dir

NOTEBOOKS = sorted(notebooks_dir().glob("*.ipynb"))
# The tour and the playground have a looser form.
LESSONS = [path for path in NOTEBOOKS if re.match(r"(?!00)\d\d_", path.name)]

CLAIMS = Path(__file__).with_name("claims")
_PROBE = f"__import__('runpy').run_path({str(Path(__file__).with_name('in_kernel.py'))!r})"


def read(path):
    return nbformat.read(path, as_version=4)


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", ())


def python_blocks(cell):
    return re.findall(r"^```python\n(.*?)^```", cell.source, re.DOTALL | re.MULTILINE)


def checked_labels(code):
    return re.findall(r"""\bcheck\(\s*["'](\d+\.\d+)["']""", code)


def printed(cell, stream="stdout"):
    return "".join(output.text for output in cell.outputs if output.get("name") == stream)


def run(path, folder, *, solutions=True):
    """Run All in `folder`; return the executed code cells and the kernel's report on itself.

    Each solution runs after its unanswered exercise, as a cell tagged "solved", in a namespace of
    its own. The lesson's cells therefore see exactly what they see for a student who answers nothing.
    Last come the notebook's claims, if it has a file in `claims/`.
    """
    notebook = read(path)
    cells = [new_code_cell(f"_probe = {_PROBE}")]
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cells.append(cell)
        elif solutions and tagged(cell, "solution"):
            cells += [
                new_code_cell(f"_probe['solve']({code!r}, globals())", metadata={"tags": ["solved"]})
                for code in python_blocks(cell)
            ]
    claims = CLAIMS / f"{path.stem}.py"
    checks = [new_code_cell(f"_probe['verify']({str(claims)!r}, globals())")] * (
        solutions and claims.exists()
    )
    notebook.cells = [*cells, *checks, new_code_cell("_probe['report']()")]
    client = NotebookClient(
        notebook, timeout=600, store_widget_state=False, resources={"metadata": {"path": str(folder)}}
    )
    client.execute(env=os.environ | dict.fromkeys(BLAS_THREADS, "1"))
    return cells[1:], json.loads(printed(notebook.cells[-1]))
