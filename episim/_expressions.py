"""The small language of rates: read it, evaluate it on arrays, and see how it depends on time."""

import ast
import copy
import functools
from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

ONE_ARGUMENT = ("exp", "log", "sqrt", "sin", "cos")
FUNCTIONS = (*ONE_ARGUMENT, "min", "max")
OPERATORS = (ast.Add, ast.Sub, ast.Mult, ast.Div, ast.Pow)
ORDERINGS = (ast.Lt, ast.LtE, ast.Gt, ast.GtE, ast.Eq, ast.NotEq)


def parse(text: str | float, what: str) -> ast.expr:
    """The syntax tree of an expression. `what` says in an error where the text came from."""
    try:
        tree = ast.parse(str(text).strip(), mode="eval").body
        _check(tree)
    except SyntaxError as error:
        hint = " (lambda is a word of Python's own: write lambda_)" * ("lambda" in str(text))
        raise ValueError(f"cannot read {what}, {text!r}: {error.msg}{hint}") from None
    return tree


def _check(node: ast.expr, is_test: bool = False) -> None:
    match node:
        case ast.Compare(left, ops, rest) if is_test and all(isinstance(o, ORDERINGS) for o in ops):
            parts = [left, *rest]
        case ast.BoolOp(_, tests) if is_test:
            for test in tests:
                _check(test, is_test=True)
            return
        case _ if is_test:
            raise SyntaxError(f"'{ast.unparse(node)}' is not a comparison such as t < 30")
        case ast.IfExp(test, body, orelse):
            _check(test, is_test=True)
            parts = [body, orelse]
        case ast.BinOp(left, op, right) if isinstance(op, OPERATORS):
            parts = [left, right]
        case ast.UnaryOp(ast.USub() | ast.UAdd(), operand):
            parts = [operand]
        case ast.Call(ast.Name(name), parts, []) if name in FUNCTIONS:
            if not parts or (len(parts) == 1) != (name in ONE_ARGUMENT):
                raise SyntaxError(f"{name} has the wrong number of arguments")
        case ast.Name(name) if name not in FUNCTIONS:
            return
        case ast.Constant(int() | float()):
            return
        case _:
            raise SyntaxError(
                f"'{ast.unparse(node)}' is not allowed; use + - * / **, "
                f"'a if test else b', and the functions {', '.join(FUNCTIONS)}"
            )
    for part in parts:
        _check(part)


def names(tree: ast.AST) -> list[str]:
    """The names that an expression uses, from left to right, each once."""
    if isinstance(tree, ast.Name):
        return [] if tree.id in (*FUNCTIONS, "inf") else [tree.id]
    return list(dict.fromkeys(n for child in ast.iter_child_nodes(tree) for n in names(child)))


def expand(tree: ast.expr, where: Mapping[str, ast.expr], inside: tuple[str, ...] = ()) -> ast.expr:
    """The expression with each name in `where` replaced by its definition."""

    class Expand(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> ast.expr:
            if node.id in inside:
                raise ValueError(f"'where' goes in a circle: {' → '.join((*inside, node.id))}")
            return expand(where[node.id], where, (*inside, node.id)) if node.id in where else node

    return Expand().visit(copy.deepcopy(tree))


def comparisons(node: ast.Compare) -> list[tuple[ast.expr, ast.cmpop, ast.expr]]:
    """A chain such as a <= t < b, as its links."""
    return list(zip([node.left, *node.comparators], node.ops, node.comparators, strict=False))


def source(node: ast.expr, state: Collection[str] | None = None) -> str:
    """Python for the expression, with `v_` before each of the user's names.

    It is for arrays, or, given the names of the `state`, for the solver. There a switch in time
    reads the clock `side`, the middle of the step, so that one step sees one policy.
    """
    show = functools.partial(source, state=state)
    match node:
        case ast.Name(name):
            return "inf" if name == "inf" else f"v_{name}"
        case ast.Constant(int() | float() as number):
            return repr(float(number))
        case ast.UnaryOp(op, operand):
            return f"(-{show(operand)})" if isinstance(op, ast.USub) else show(operand)
        case ast.BinOp(left, op, right):
            sign = ["+", "-", "*", "/", "**"][OPERATORS.index(type(op))]
            return f"({show(left)} {sign} {show(right)})"
        case ast.Call(ast.Name("min" | "max" as name), parts):
            return functools.reduce(lambda a, b: f"{name}imum({a}, {b})", map(show, parts))
        case ast.Call(ast.Name(name), [part]):
            return f"{name}({show(part)})"
        case ast.IfExp(test, body, orelse) if state is not None:
            return f"({show(body)} if {show(test)} else {show(orelse)})"
        case ast.IfExp(test, body, orelse):
            return f"choose({show(test)}, {show(body)}, {show(orelse)})"
        case ast.BoolOp(op, tests):
            return "(" + (" & " if isinstance(op, ast.And) else " | ").join(map(show, tests)) + ")"
    assert isinstance(node, ast.Compare)
    links = []
    for left, ordering, right in comparisons(node):
        sides = [show(left), show(right)]
        if state is not None and _is_switch(left, right, state):
            sides = [source(expand(s, {"t": ast.Name("@")})) for s in (left, right)]
        sign = ["<", "<=", ">", ">=", "==", "!="][ORDERINGS.index(type(ordering))]
        links.append(f"({sides[0]} {sign} {sides[1]})".replace("v_@", "side"))
    return "(" + " & ".join(links) + ")"


NUMPY = {name: getattr(np, name) for name in (*ONE_ARGUMENT, "minimum", "maximum", "inf")}


@functools.cache
def _compiled(code: str) -> Any:
    return compile(code, "<expression>", "eval")


def evaluate(code: str, values: Mapping[str, Any]) -> np.ndarray:
    """The value of what `source` wrote, on NumPy arrays."""
    with np.errstate(all="ignore"):  # the branch that is not chosen may overflow
        scope = {f"v_{name}": value for name, value in values.items()}
        return np.asarray(eval(_compiled(code), {**NUMPY, "choose": np.where}, scope))


def _degree(node: ast.expr, state: Collection[str]) -> int:
    """0 for a constant, 1 for a straight line in t, and more for anything else."""
    match node:
        case ast.UnaryOp(_, operand):
            return _degree(operand, state)
        case ast.BinOp(left, ast.Add() | ast.Sub(), right):
            return max(_degree(left, state), _degree(right, state))
        case ast.BinOp(left, ast.Mult(), right):
            return _degree(left, state) + _degree(right, state)
        case ast.BinOp(left, ast.Div(), right):
            return _degree(left, state) + 2 * _degree(right, state)
        case ast.Name("t"):
            return 1
    return 2 * any(name == "t" or name in state for name in names(node))


def _is_switch(left: ast.expr, right: ast.expr, state: Collection[str]) -> bool:
    return max(_degree(left, state), _degree(right, state)) == 1


def timing(trees: Collection[ast.expr], state: Collection[str]) -> tuple[list[str], bool]:
    """How rates depend on time: their switches, and whether a pulse could hide between those.

    Each switch is code for a straight line in t that crosses zero when the policy changes.
    """
    switches, pulses = [], False
    for node in (node for tree in trees for node in ast.walk(tree)):
        pairs, curved = [], []
        match node:
            case ast.Compare():
                pairs = [(left, right) for left, _, right in comparisons(node)]
            case ast.Call(ast.Name("min" | "max"), parts):
                pairs = [(a, b) for i, a in enumerate(parts) for b in parts[:i]]
            case ast.Call(ast.Name("exp"), [part]) if _degree(part, state) <= 1:
                pass  # plain decay holds no surprise
            case ast.Call(_, parts):
                curved = parts
            case ast.BinOp(left, ast.Div() | ast.Pow() as op, right):
                curved = [right] if isinstance(op, ast.Div) else [left, right]
        for left, right in pairs:
            if _is_switch(left, right, state):
                switches.append(f"{source(left)} - {source(right)}")
            else:
                curved += [left, right]
        pulses |= any("t" in names(part) for part in curved)
    return list(dict.fromkeys(switches)), pulses
