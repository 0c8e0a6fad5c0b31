"""Kernels run as plain Python, for inputs so small that compiling would take far longer.

The same source runs, so the answers are those of the machine code. Only its arithmetic is
rewritten, to what Numba makes of it: every integer is widened to 64 bits, and wraps around there.
"""

import ast
import inspect
from collections.abc import Callable
from functools import cache
from pathlib import Path
from types import ModuleType, SimpleNamespace
from typing import Any

import numpy as np

from lagrange_mwis.kernels import instructions, plain_instructions

_INSTRUCTIONS = {
    id(instruction): getattr(plain_instructions, name)
    for name, instruction in vars(instructions).items()
    if inspect.isfunction(getattr(plain_instructions, name, None))
}
_NARROW = frozenset((np.bool_, np.int8, np.uint8, np.int16, np.int32, np.uint32, np.int64))
_HALF, _MASK = 2**63, 2**64 - 1


def _wrapped(value: Any) -> Any:
    if type(value) is int and not -_HALF <= value < _HALF:
        return (value + _HALF & _MASK) - _HALF
    return value


def _widened(value: Any) -> Any:
    return value.item() if type(value) in _NARROW else value


class _Storing:
    """An array that keeps the low bits of an integer that is too wide for it."""

    def __init__(self, array: Any) -> None:
        self._array = array

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            self._array[index] = value
        except OverflowError:
            self._array[index] = np.int64(value).astype(self._array[index].dtype)


@cache
def interpreted(function: Any) -> Callable[..., Any]:
    """Return a kernel's function, with its helpers and instructions, as plain Python."""
    names = _Globals(function.__globals__)
    exec(_rewritten(function.__code__.co_filename, function.__name__), names)
    return names[function.__name__]  # type: ignore[no-any-return]


class _Globals(dict[str, Any]):
    """A module's names, with the plain version of each compiled one."""

    def __init__(self, original: dict[str, Any]) -> None:
        super().__init__(
            _widened=_widened, _wrapped=_wrapped, _Storing=_Storing, __name__=original["__name__"]
        )
        self._original = original

    def __missing__(self, name: str) -> Any:
        return self.setdefault(name, _plain(self._original[name]))


def _plain(value: Any) -> Any:
    if isinstance(value, ModuleType) and value.__name__.startswith("lagrange_mwis"):
        names = {
            name: item for name, item in vars(value).items() if not isinstance(item, ModuleType)
        }
        return SimpleNamespace(**{name: _plain(item) for name, item in names.items()})
    if hasattr(value, "py_func"):
        return interpreted(value.py_func)
    return _INSTRUCTIONS.get(id(value), value)


@cache
def _definitions(path: str) -> dict[str, ast.FunctionDef]:
    body = ast.parse(Path(path).read_bytes()).body
    return {node.name: node for node in body if isinstance(node, ast.FunctionDef)}


def _rewritten(path: str, name: str) -> Any:
    function = _definitions(path)[name]
    function.decorator_list, function.returns = [], None
    for argument in function.args.args:
        argument.annotation = None
    module = ast.Module([_WordArithmetic().visit(function)], [])
    return compile(ast.fix_missing_locations(module), path, "exec")


class _WordArithmetic(ast.NodeTransformer):
    def visit_BinOp(self, node: ast.BinOp) -> ast.expr:
        return _operation(self.visit(node.left), node.op, self.visit(node.right))

    def visit_UnaryOp(self, node: ast.UnaryOp) -> ast.expr:
        return _call("_wrapped", ast.UnaryOp(node.op, _call("_widened", self.visit(node.operand))))

    def visit_Subscript(self, node: ast.Subscript) -> ast.expr:
        array = self.visit(node.value)
        is_target = isinstance(node.ctx, ast.Store)
        return ast.Subscript(
            _call("_Storing", array) if is_target else array, self.visit(node.slice), node.ctx
        )

    def visit_AugAssign(self, node: ast.AugAssign) -> list[ast.stmt]:
        """Spell out `a[i] += x`, so that a and i are still evaluated once, and before x."""
        steps, place = list[ast.stmt](), ast.unparse(node.target)
        if isinstance(target := node.target, ast.Subscript):
            steps += ast.parse(
                f"_array, _index = {ast.unparse(target.value)}, ({ast.unparse(target.slice)})"
            ).body
            place = "_array[_index]"
        new = ast.BinOp(ast.parse(place, mode="eval").body, node.op, node.value)
        steps += ast.parse(f"{place} = {ast.unparse(new)}").body
        return list(map(self.visit, steps))


def _operation(left: ast.expr, operator: ast.operator, right: ast.expr) -> ast.expr:
    return _call("_wrapped", ast.BinOp(_call("_widened", left), operator, _call("_widened", right)))


def _call(name: str, argument: ast.expr) -> ast.expr:
    return ast.Call(ast.Name(name, ast.Load()), [argument], [])
