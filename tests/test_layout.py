"""The architecture, and the docs' agreement with the code."""

import ast
import doctest
import re
import subprocess
import sys
from graphlib import TopologicalSorter
from inspect import Signature, signature

import pytest

from fivestar.cli.main import COMMANDS
from fivestar.events.vocabulary import event_types
from fivestar.ledger import Ledger, Rating
from support import ROOT

LAYERS = ["events", "projections", "ledger", "cli"]
# Each imports only from those before it.
ORDERS = [
    LAYERS,
    [f"ledger.{name}" for name in ("store", "folding", "intake", "questions", "calls", "api")],
    [
        f"projections.{name}"
        for name in (
            "rules",
            "facts",
            "inspection",
            "fold",
            "explanation",
            "outlook",
            "fitting",
            "appeals",
        )
    ],
    [f"projections.{name}" for name in ("facts", "staffing", "quality", "fold")],
    [f"projections.{name}" for name in ("residents", "measures", "claims", "vbp")],
]
DOCS = {path.name: path.read_text(encoding="utf-8") for path in (ROOT / "docs").glob("*.md")}
MANUAL = "".join(DOCS.values())


def name_of(path):
    return ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")


MODULES = {name_of(path): path for layer in LAYERS for path in (ROOT / layer).rglob("*.py")}


def imported_by(path):
    """Every import, wherever it stands: in a function, or for the type checker alone."""
    package = path.relative_to(ROOT).parts[:-1]
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join([*base, *filter(None, [node.module])])
            for alias in node.names:
                inner = f"{module}.{alias.name}"
                yield inner if inner in MODULES else module


IMPORTS = {name: set(imported_by(path)) - {name} for name, path in MODULES.items()}


def is_in(module, folder):
    return f"{module}.".startswith(f"{folder}.")


@pytest.mark.parametrize("order", ORDERS, ids=lambda order: order[0])
def test_imports_run_one_way(order):
    upward = [
        (module, other)
        for index, folder in enumerate(order)
        for module, others in IMPORTS.items()
        if is_in(module, folder)
        for other in others
        if any(is_in(other, above) for above in ("fivestar", *order[index + 1 :]))
    ]
    assert upward == []


def test_no_module_imports_another_in_a_circle():
    order = list(TopologicalSorter(IMPORTS).static_order())  # raises CycleError, naming it
    assert order.index("ledger.store.log") < order.index("ledger.api")


@pytest.mark.parametrize("layer", ["ledger", "projections"])
def test_few_files_lie_loose(layer):
    assert len([path for path in (ROOT / layer).iterdir() if path.is_file()]) <= 8


def test_projections_touch_no_clock_or_database():
    used = {o for module, others in IMPORTS.items() if is_in(module, "projections") for o in others}
    assert not used & {"sqlite3", "sqlite_utils", "time", "os"}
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
    assert [name for name in COMMANDS if f"`{name}" not in MANUAL] == []
    assert [name for name in Rating._fields if f"`{name}`" not in MANUAL] == []
    assert [name for name in event_types() if f"`{name}`" not in MANUAL] == []
    assert [name for name in dir(Ledger) if name[0] != "_" and f"`{name}(" not in MANUAL] == []


def test_the_docs_events_can_be_ingested_and_the_apis_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "events.jsonl").write_text(
        "".join(re.findall(r"```jsonl\n(.*?)```", DOCS["events.md"], re.DOTALL))
    )
    example = re.search(r"```pycon\n(.*?)```", DOCS["api.md"], re.DOTALL)[1]
    test = doctest.DocTestParser().get_doctest(example, {}, "api.md", None, 0)
    result = doctest.DocTestRunner().run(test)
    assert (result.failed, result.attempted > 3) == (0, True)


def test_the_docs_give_each_method_the_arguments_that_it_has():
    documented = re.findall(r"\| `(\w+)(\([^`]*\))`", DOCS["api.md"])
    assert len(documented) > 20
    for name, arguments in documented:
        _, *own = signature(getattr(Ledger, name)).parameters.values()
        bare = [each.replace(annotation=each.empty, default=each.empty) for each in own]
        assert arguments == str(Signature(bare)), name


def test_every_link_in_the_manual_leads_somewhere():
    def anchors(page):
        headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
        return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}

    broken = []
    for page in (ROOT / "README.md", *(ROOT / "docs").rglob("*.md")):
        for name, anchor in re.findall(r"]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append((page.name, name, anchor))
    assert broken == []
