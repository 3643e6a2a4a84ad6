"""The flags that say how to read a file."""

import json
import re
import shlex

import pytest

from chaoslab.cli import main


def test_the_advice_on_several_curves_works_as_typed(save, capsys):
    path = save("Term,Euro area,USD\n1,2,4\n2,2.2,4.1\n5,2.5,4.2\n10,2.8,4.3")
    command = ["calibrate", str(path), "--model", "A1", "--json"]
    assert main(command) != 0
    advice = re.search(r'--columns ".*"', capsys.readouterr().err)[0]
    for flags, first in ((shlex.split(advice), 0.02), (["--columns", "maturity=Term,zero=USD"], 0.04)):
        assert main(command + flags) == 0
        assert json.loads(capsys.readouterr().out)["market"]["yields"][0] == pytest.approx(first)
