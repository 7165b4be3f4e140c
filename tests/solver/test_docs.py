"""The manual's example runs, and prints what the manual shows."""

import re

from builders.paths import ROOT


def test_the_example(capsys):
    page = (ROOT / "docs" / "solver.md").read_text(encoding="utf-8")
    code, printed = re.search(r"```python\n(.*?)```\s*```text\n(.*?)```", page, re.DOTALL).groups()
    exec(code, {})
    assert capsys.readouterr().out == printed
