"""Each tutorial's commands run, and print what it shows. "..." stands for any text."""

import re
import shlex
from pathlib import Path

import pytest

from fivestar.cli.main import run
from support import ROOT

DEMO = "fivestar demo --keep demo"


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """Every tutorial starts with it, so it is run once."""
    folder = tmp_path_factory.mktemp("tutorials")
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(folder)
        assert run(DEMO.split()[1:]) == 0
    return folder / "demo"


@pytest.mark.parametrize("reader", ["administrator", "analyst", "researcher"])
def test_tutorial(reader, demo, fivestar):
    page = (ROOT / "docs" / "tutorials" / f"{reader}.md").read_text(encoding="utf-8")
    Path("demo").symlink_to(demo)
    ran = 0
    for name, kind, block in re.findall(r"(?:`(\S+)`:\n\n)?```(\w+)\n(.*?)```", page, re.DOTALL):
        if kind == "csv":
            Path(name).write_text(block, encoding="utf-8")
        elif kind == "python":
            exec(block, {})
        for command, shown in re.findall(r"^\$ (.*)\n((?:[^$].*\n)*)", block, re.MULTILINE):
            if command != DEMO:
                result = fivestar(*shlex.split(command)[1:])
                assert result.code == 0, result.err
                pattern = ".*".join(re.escape(part.strip("\n")) for part in shown.split("..."))
                assert re.search(pattern, result.out, re.DOTALL), (command, result.out)
                ran += 1
    assert ran >= 4
