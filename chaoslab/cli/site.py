"""Run every lesson, and save it with the docs as static pages: `python -m chaoslab.cli.site [FOLDER]`."""

import re
import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from urllib.parse import unquote, urlsplit

import jupyter_server_mathjax
import nbformat
from bs4 import BeautifulSoup
from nbclient import NotebookClient
from nbconvert import HTMLExporter

HERE = Path(__file__).resolve().parent


def build(root: Path, site: Path) -> list[str]:
    """Mirror the checkout at `root` as pages in `site`, and return the links that lead nowhere."""
    lessons = [path.relative_to(root) for path in sorted(root.glob("notebooks/*.ipynb"))]
    docs = [path.relative_to(root) for path in sorted(root.glob("docs/*.md"))]
    data = [path.relative_to(root) for path in sorted(root.glob("data/**/*.md"))]
    notebooks = {source: _read(root / source) for source in (Path("README.md"), *lessons, *docs, *data)}
    menu = [
        (_label(source), _title(notebook), _page(source).as_posix())
        for source, notebook in notebooks.items()
        if source not in data
    ]
    exporter = HTMLExporter(
        extra_template_paths=[str(HERE)], template_file="page.html.j2", template_name="lab"
    )
    pages = {}
    for source, notebook in notebooks.items():
        print(source, flush=True)
        if source in lessons:
            with TemporaryDirectory() as folder:
                # With no widget state saved, a panel shows as its still.
                resources = {"metadata": {"path": folder}}
                NotebookClient(notebook, store_widget_state=False, resources=resources).execute()
        notebook.metadata["title"] = _title(notebook)
        place = {"menu": menu, "page": _page(source).as_posix(), "root": "../" * (len(source.parts) - 1)}
        pages[source] = BeautifulSoup(exporter.from_notebook_node(notebook, place)[0], "html.parser")

    broken = [link for source in pages for link in _relink(source, pages, root, site)]
    for source, page in pages.items():
        (site / source).parent.mkdir(parents=True, exist_ok=True)
        (site / _page(source)).write_text(str(page), encoding="utf-8")
    shutil.copytree(
        Path(jupyter_server_mathjax.__file__).with_name("static"), site / "mathjax", dirs_exist_ok=True
    )
    return broken


def _read(path: Path) -> nbformat.NotebookNode:
    if path.suffix == ".ipynb":
        return nbformat.read(path, as_version=4)
    return nbformat.v4.new_notebook(cells=[nbformat.v4.new_markdown_cell(path.read_text(encoding="utf-8"))])


def _page(source: Path) -> Path:
    return source.with_name("index.html") if source.name == "README.md" else source.with_suffix(".html")


def _label(source: Path) -> str:
    return "chaoslab" if source.name == "README.md" else source.stem.split("_")[0].capitalize()


def _title(notebook: nbformat.NotebookNode) -> str:
    return notebook.cells[0].source.splitlines()[0].lstrip("# ")


def _slug(anchor: str) -> str:
    """What Jupyter's and GitHub's spellings of a heading's anchor have in common."""
    return re.sub(r"\W", "", unquote(anchor).lower())


def _relink(source: Path, pages: dict[Path, BeautifulSoup], root: Path, site: Path) -> list[str]:
    """Point one page's links at the other pages, and copy in the files that it links to."""
    broken = []
    for tag in pages[source].select(".jp-MarkdownOutput :is(a[href], img[src]):not(.anchor-link)"):
        attribute = "href" if tag.name == "a" else "src"
        link = urlsplit(str(tag[attribute]))
        if link.scheme:
            continue
        full = (root / source.parent / (unquote(link.path) or source.name)).resolve()
        target = full.relative_to(root) if full.is_relative_to(root) and full.exists() else None
        if target in pages:
            ids = {_slug(str(part["id"])): part["id"] for part in pages[target].select("[id]")}
            if link.fragment and _slug(link.fragment) not in ids:
                broken.append(f"{source}: {link.geturl()}")
            anchor = f"#{ids.get(_slug(link.fragment))}" if link.fragment else ""
            tag[attribute] = "../" * (len(source.parts) - 1) + _page(target).as_posix() + anchor
        elif target is None:
            broken.append(f"{source}: {link.geturl()}")
        elif full.is_dir():
            tag.unwrap()
        else:
            (site / target).parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(full, site / target)
    return broken


if __name__ == "__main__":
    folder = Path(sys.argv[1]) if sys.argv[1:] else HERE.parents[1] / "build" / "site"
    if broken := build(HERE.parents[1], folder):
        sys.exit("\n  ".join(["These links lead nowhere:", *broken]))
    print(f"Open {folder.resolve() / 'index.html'}")
