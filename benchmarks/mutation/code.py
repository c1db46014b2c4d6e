"""Mutants of the code, by mutmut's operators."""

import ast
import sys
from collections.abc import Iterator
from functools import partial
from importlib.machinery import SourceFileLoader
from itertools import zip_longest
from pathlib import Path
from types import CodeType, FunctionType
from typing import Any

import libcst as cst
from libcst.metadata import MetadataWrapper, PositionProvider
from mutmut.mutation.mutators import mutation_operators

from .mutant import Mutant

# The readers ignore letter case, so a change of case is seldom a change.
OPERATORS = [
    (kind, operator)
    for kind, name, operator in mutation_operators
    if name not in ("string.lower", "string.upper")
]


def in_code(path: Path) -> Iterator[Mutant]:
    text = path.read_text(encoding="utf-8")
    wrapper, tree = MetadataWrapper(cst.parse_module(text)), ast.parse(text)
    module, positions = wrapper.module, wrapper.resolve(PositionProvider)
    statements = [node for node in ast.walk(tree) if isinstance(node, ast.stmt)]
    names = [node for node in ast.walk(tree) if isinstance(node, ast.Name)]

    def compiled(top: Any, node: cst.CSTNode, wrong: cst.CSTNode, mutated: bool) -> CodeType:
        new = top.deep_replace(node, wrong) if mutated else top
        body = [new if statement is top else statement for statement in module.body]
        return compile(module.with_changes(body=body).code, path, "exec")

    for top in module.body:
        for node, wrong in _changes(top):
            line = positions[node].start.line
            around = [s for s in statements if line in _span(s)]  # from the outermost in
            function = next((s for s in around if isinstance(s, ast.FunctionDef)), None)
            inside = function is not None and function is not around[-1]
            code = partial(compiled, top, node, wrong)
            yield Mutant(
                path,
                str(line),
                _difference(*(" ".join(module.code_for_node(n).split()) for n in (node, wrong))),
                load=partial(_load, path, code),
                swap=partial(_swap, path, code, function) if inside else None,
                lines=_own_lines(around[-1]) if inside else _users(around, names),
                body=_body(function) if inside else range(0),
                context=text.split("\n")[line - 1].strip(),
            )


def _changes(node: cst.CSTNode) -> Iterator[tuple[cst.CSTNode, cst.CSTNode]]:
    if not isinstance(node, cst.Annotation | cst.Decorator):  # mutmut leaves these too
        for kind, operator in OPERATORS:
            if isinstance(node, kind):
                yield from ((node, wrong) for wrong in operator(node))
        for child in node.children:
            yield from _changes(child)


def _difference(was: str, now: str) -> str:
    alike = next((n for n, (a, b) in enumerate(zip_longest(was, now)) if a != b), 0)
    skip = max(alike - 30, 0)
    return " -> ".join(f"{'...' * bool(skip)}{text[skip:]:.80}" for text in (was, now))


def _span(node: ast.stmt) -> range:
    first = min(part.lineno for part in (node, *getattr(node, "decorator_list", ())))
    return range(first, node.end_lineno + 1)


def _body(function: ast.FunctionDef) -> range:
    return range(function.body[0].lineno, function.end_lineno + 1)


def _own_lines(statement: ast.stmt) -> frozenset[int]:
    """All of them, since Python does not report each line of a long statement as run."""
    inner = (s for s in ast.walk(statement) if isinstance(s, ast.stmt) and s is not statement)
    return frozenset(_span(statement)).difference(*map(_span, inner))


def _users(around: list[ast.stmt], names: list[ast.Name]) -> frozenset[int]:
    """The lines likeliest to feel a change to a constant, a class's field or a default."""
    if isinstance(around[-1], ast.FunctionDef):
        return frozenset(_body(around[-1]))
    top = around[0]
    stored = {n.id for n in names if n.lineno in _span(top) and isinstance(n.ctx, ast.Store)}
    defined = {top.name} if isinstance(top, ast.ClassDef) else stored
    return frozenset(_span(around[-1])) | {name.lineno for name in names if name.id in defined}


def _load(path: Path, compiled: Any, mutated: bool) -> None:
    code, usual = compiled(mutated), SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> Any:
        return code if Path(loader.path) == path else usual(loader, name)

    SourceFileLoader.get_code = get_code


def _swap(path: Path, compiled: Any, function: ast.FunctionDef, mutated: bool) -> None:
    """Give new code to the function itself, so that all who hold it have it."""
    start = function.name, _span(function).start
    (new,) = (c for c in _codes(compiled(mutated)) if (c.co_name, c.co_firstlineno) == start)
    found = sys.modules[module_name(path)]
    for name in new.co_qualname.split("."):
        found = vars(found)[name]
    while not (isinstance(found, FunctionType) and found.__code__.co_filename == str(path)):
        found = next(
            getattr(found, a) for a in ("__wrapped__", "fget", "func") if hasattr(found, a)
        )
    if (found.__code__.co_name, found.__code__.co_firstlineno) != start:
        raise LookupError(f"{new.co_qualname} is defined twice")
    found.__code__ = new


def _codes(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _codes(constant)


def module_name(path: Path) -> str:
    parts = path.relative_to(Path.cwd().parent).with_suffix("").parts
    return ".".join(parts).removesuffix(".__init__")
