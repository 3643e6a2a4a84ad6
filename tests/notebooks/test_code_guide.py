"""The guide to the code names functions that exist, and every lesson leads to it."""

import re
from importlib import import_module
from operator import attrgetter

from tests.notebooks.lessons import LESSONS, NOTEBOOKS, read

(GUIDE,) = (path for path in NOTEBOOKS if path.stem == "the_code")
SECTIONS = [cell.source for cell in read(GUIDE).cells if cell.source.startswith("## ")]


def test_each_function_is_in_the_file_beside_it():
    rows = re.findall(r"\| (`[^|]+`) \| `([\w/]+)\.py` \|$", "\n".join(SECTIONS), re.MULTILINE)
    assert len(rows) > 30
    for names, file in rows:
        module = import_module("chaoslab." + file.replace("/", "."))
        for name in re.findall(r"`(.+?)`", names):
            found = attrgetter(name)(module)
            function = getattr(found, "fget", None) or getattr(found, "func", found)
            assert function.__module__ == module.__name__, name


def test_each_lesson_links_to_the_section_that_lists_it():
    for lesson in LESSONS:
        (section,) = (text for text in SECTIONS if f"]({lesson.name})" in text)
        anchor = section.splitlines()[0].removeprefix("## ").replace(" ", "-")
        assert any(f"]({GUIDE.name}#{anchor})" in cell.source for cell in read(lesson).cells), lesson.name
