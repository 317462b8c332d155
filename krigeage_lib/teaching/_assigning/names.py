"""Which names a cell's code takes, and which it binds."""

import ast
import re
from collections.abc import Iterable, Iterator


def parse(source: str) -> ast.Module:
    """Parse a cell, line numbers kept, without IPython's `%magic`, `!shell` and `name??` lines."""
    return ast.parse(re.sub(r"(?m)^([%!].*|[\w.]+\?\??)$", "", source))


def reads(nodes: Iterable[ast.AST], skipped: set[int]) -> set[str]:
    """The names that code takes from its own scope, outside the skipped lines."""
    names = set()
    for node in nodes:
        if isinstance(node, ast.Name) and node.lineno not in skipped:
            names.add(node.id)
        inner = reads(ast.iter_child_nodes(node), skipped)
        if isinstance(node, ast.FunctionDef | ast.Lambda):
            inner -= {part.arg for part in ast.walk(node.args) if isinstance(part, ast.arg)}
            inner -= {name for part in ast.iter_child_nodes(node) for name in bound(part)}
        for loop in getattr(node, "generators", []):
            inner -= set(bound(loop.target))
        names |= inner
    return names


def bound(node: ast.AST) -> list[str]:
    """The names that code binds in its own scope, in order."""
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return [node.name]
    if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        return [node.id]
    if isinstance(node, ast.comprehension | ast.Lambda | ast.AugAssign):
        return []
    names = [name for child in ast.iter_child_nodes(node) for name in bound(child)]
    return list(dict.fromkeys(names))


def calls_to(name: str, source: str) -> Iterator[ast.Call]:
    """The calls to a function in a cell; none if the cell is not valid Python."""
    try:
        tree = parse(source)
    except (SyntaxError, ValueError, RecursionError):
        return
    for node in ast.walk(tree):
        if isinstance(node, ast.Call) and getattr(node.func, "id", None) == name:
            yield node
