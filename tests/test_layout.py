"""The architecture, and the docs' agreement with the code."""

import ast
import doctest
import re
import subprocess
import sys

import pytest

from fivestar.cli.main import COMMANDS
from fivestar.events.codec import event_types
from fivestar.ledger import Ledger, Rating
from support import ROOT

LAYERS = ["events", "projections", "ledger", "cli"]
DOCS = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md")}


def imports(layer):
    """The top folder or package of each import in a layer."""
    for path in (ROOT / layer).rglob("*.py"):
        package = path.relative_to(ROOT).parts[:-1]
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from ((path, alias.name.split(".")[0]) for alias in node.names)
            elif isinstance(node, ast.ImportFrom):
                base = package[: len(package) - node.level + 1] if node.level else ()
                yield path, [*base, *(node.module or "").split(".")][0]


@pytest.mark.parametrize("layer", LAYERS)
def test_imports_run_one_way(layer):
    above = {"fivestar", *LAYERS[LAYERS.index(layer) + 1 :]}
    assert [found for found in imports(layer) if found[1] in above] == []


def test_projections_touch_no_clock_or_database():
    assert not {name for _, name in imports("projections")} & {
        "sqlite3",
        "sqlite_utils",
        "time",
        "os",
    }
    for path in (ROOT / "projections").rglob("*.py"):
        assert not re.search(r"\.(today|now)\(", path.read_text(encoding="utf-8")), path


def test_show_and_explain_load_nothing_heavy():
    script = (
        "import sys; from fivestar.cli.main import build; build(['show', 'explain']); "
        "import fivestar.ledger; print(*sys.modules)"
    )
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    )
    assert not set(loaded.stdout.split()) & {"polars", "sqlite_utils", "pandas", "numpy", "jinja2"}


def test_the_docs_name_every_command_column_event_and_method():
    assert [name for name in COMMANDS if f"`{name}" not in DOCS["commands.md"]] == []
    assert [name for name in Rating._fields if f"`{name}`" not in DOCS["commands.md"]] == []
    assert [name for name in event_types() if f"`{name}`" not in "".join(DOCS.values())] == []
    assert [
        name for name in vars(Ledger) if name[0] != "_" and f"`{name}(" not in DOCS["api.md"]
    ] == []


def test_the_docs_events_can_be_ingested_and_the_apis_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "events.jsonl").write_text(
        "".join(re.findall(r"```jsonl\n(.*?)```", DOCS["events.md"], re.DOTALL))
    )
    example = re.search(r"```pycon\n(.*?)```", DOCS["api.md"], re.DOTALL)[1]
    test = doctest.DocTestParser().get_doctest(example, {}, "api.md", None, 0)
    result = doctest.DocTestRunner().run(test)
    assert (result.failed, result.attempted > 3) == (0, True)
