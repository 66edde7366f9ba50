import runpy
from pathlib import Path

import pytest

EXAMPLES = Path(__file__).parents[1] / "examples"


@pytest.mark.parametrize("script", sorted(EXAMPLES.glob("*.py")), ids=lambda path: path.name)
def test_each_example_runs_to_a_proved_answer(script, capsys):
    assert runpy.run_path(str(script))["result"].proved
    assert capsys.readouterr().out
