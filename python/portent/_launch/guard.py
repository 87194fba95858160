"""Parts a module's closing `if __name__ == "__main__":` from the rest of its body."""

from __future__ import annotations

from portent._launch import source
from portent._launch.isolation import StandardImports

with StandardImports():
    import ast
    from types import CodeType


def split_guard(file: str, run_name: str) -> tuple[CodeType, CodeType]:
    """The body without its last guard, and that guard, in which `__name__` is `run_name`."""
    tree = source.parse(file)
    guards = [node for node in tree.body if isinstance(node, ast.If) and _is_guard(node.test)]
    # An `else` in mid-file chooses something that the rest of the file needs.
    if not guards or (guards[-1].orelse and guards[-1] is not tree.body[-1]):
        return _compile(tree, file), _compile(ast.Module([], []), file)
    guard = guards[-1]
    tree.body.remove(guard)
    guard.test = _Named(run_name).visit(guard.test)
    futures = [
        node
        for node in tree.body
        if isinstance(node, ast.ImportFrom) and node.module == "__future__"
    ]
    return _compile(tree, file), _compile(ast.Module([*futures, guard], []), file)


def _is_guard(test: ast.expr) -> bool:
    nodes = list(ast.walk(test))
    return any(isinstance(node, ast.Name) and node.id == "__name__" for node in nodes) and any(
        isinstance(node, ast.Constant) and node.value == "__main__" for node in nodes
    )


class _Named(ast.NodeTransformer):
    def __init__(self, name: str) -> None:
        self._name = name

    def visit_Name(self, node: ast.Name) -> ast.expr:
        return ast.copy_location(ast.Constant(self._name), node) if node.id == "__name__" else node


def _compile(tree: ast.Module, file: str) -> CodeType:
    return compile(tree, file, "exec", dont_inherit=True)
