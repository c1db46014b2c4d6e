"""The entry point: finds the command, and turns every failure into a plain message."""

import os
import sys
from collections.abc import Sequence
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from ..events.errors import Refused
from . import options
from .process import tune
from .shell import expanded, set_up_streams
from .terminal import complain

# Each is the function, or the Typer group, of that name in the module of that name.
COMMANDS = (
    *("demo", "ingest", "undo", "sync", "template", "refresh"),
    *("ratings", "show", "explain", "changes", "watch", "portfolio", "export", "reconcile"),
    *("replay", "what-if", "forecast", "report", "deadlines", "serve"),
    *("log", "verify", "rebuild", "rules", "workers", "measures", "claims", "vbp"),
)
MAX_PROBLEMS = 200


def _version(asked: bool) -> None:
    if asked:
        from importlib.metadata import version

        print(f"fivestar {version('fivestar-ledger')}")
        raise typer.Exit


def _root(
    db: options.Db = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Work out CMS's Nursing Home Five-Star ratings, and say why they changed.

    Try `fivestar demo`, then `fivestar ingest` on CMS's monthly archive.
    """
    default = os.environ.get("FIVESTAR_DB")
    options.chosen["db"] = db or (Path(default) if default else None)


def build(commands: Sequence[str] = COMMANDS) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        no_args_is_help=True,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"]},
    )
    app.callback()(_root)
    for name in commands:
        identifier = name.replace("-", "_")
        command = getattr(import_module(f".commands.{identifier}", __package__), identifier)
        if isinstance(command, typer.Typer):
            app.add_typer(command, name=name)
        else:
            app.command(name)(command)
    return app


def run(args: Sequence[str]) -> int:
    """Run a command line, and give its exit status."""
    # Only the command that is asked for is imported, to start quickly.
    position = 2 if args[:1] == ["--db"] else 0
    asked = [name for name in args[position : position + 1] if name in COMMANDS]
    try:
        try:
            build(asked or COMMANDS)(list(expanded(args)), prog_name="fivestar")
        finally:
            sys.stdout.flush()
    except SystemExit as done:
        if done.code == 130:
            complain("Interrupted.")
        return done.code if isinstance(done.code, int) else 0
    except KeyboardInterrupt:
        complain("Interrupted.")
        return 130
    except Refused as error:
        for problem in error.problems[:MAX_PROBLEMS]:
            complain(f"error: {problem}")
        if len(error.problems) > MAX_PROBLEMS:
            complain(f"... and {len(error.problems) - MAX_PROBLEMS:,} more.")
    except BrokenPipeError:
        _silence_stdout()
    except OSError as error:
        where = f"{error.filename}: " if error.filename else ""
        complain(f"error: {where}{error.strerror or error}")
        _silence_stdout()
    except MemoryError:
        complain("error: out of memory")
    return 1


def main() -> None:
    tune()
    set_up_streams()
    status = run(sys.argv[1:])
    sys.stderr.flush()
    os._exit(status)  # all is closed and flushed; freeing those objects would take a second


def _silence_stdout() -> None:
    """So that Python does not fail again, aloud, when it flushes on the way out."""
    if sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), 1)
