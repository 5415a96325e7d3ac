import inspect
import re
from pathlib import Path

import heatlab as hl

ROOT = Path(__file__).parents[1]


def test_the_reference_names_everything_public():
    words = set(re.findall(r"\w+", (ROOT / "docs/reference.md").read_text("utf-8")))
    for module in hl, hl.exact, hl.theory, hl.plots, hl.explore:
        for name in module.__all__:
            thing = getattr(module, name)
            arguments = inspect.signature(thing).parameters if inspect.isfunction(thing) else []
            assert {name, *arguments} <= words


def test_the_readme_example_runs():
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "README.md").read_text("utf-8"), re.S)
    names = {}
    exec(code, names)
    assert names["run"].finished
