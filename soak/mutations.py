"""The single changes to a syntax tree that could make a checker unsound."""

import ast
from collections.abc import Iterator
from dataclasses import dataclass

_FLIPPED = {ast.Lt: ast.Gt, ast.LtE: ast.GtE, ast.Gt: ast.Lt, ast.GtE: ast.LtE}
_OPPOSITE = {"UP": "DOWN", "DOWN": "UP", "positive": "negative", "negative": "positive"}
_NEGATED = {ast.Eq: ast.NotEq, ast.NotEq: ast.Eq, ast.In: ast.NotIn, ast.NotIn: ast.In}
_DUAL = {"any": "all", "all": "any", "min": "max", "max": "min", "minimum": "maximum", "maximum": "minimum"}
_ENDS = {"least": "most", "v_min": "v_max", "least_bT": "bT", "_least": "_most"}
_ENDS |= {other: one for one, other in _ENDS.items() if other != "bT"}
_ROUNDING_TERMS = ("EPSILON", "TINY", "_ERROR")
_ROUNDINGS = ("nextafter", "adjacent", "decimal_bound", "_inflated", "_up")
_GUARDS = ("require", "need", "check", "_check", "_require", "_refuse_unhandled", "noiseless")


@dataclass(frozen=True)
class Mutation:
    label: str
    parent: ast.AST
    old: ast.AST
    new: ast.AST

    @property
    def lines(self) -> range:
        return range(self.old.lineno, self.old.end_lineno + 1)

    def apply(self) -> None:
        for name, value in ast.iter_fields(self.parent):
            if value is self.old:
                setattr(self.parent, name, self.new)
            elif isinstance(value, list):
                value[:] = [self.new if item is self.old else item for item in value]


def mutations(tree: ast.Module, *, logic: bool = False, ends: bool = False) -> list[Mutation]:
    """Labelled by function and text, not by line, so that a label outlives edits elsewhere.

    `logic` adds the changes that suit code which sorts and refuses, and has few inequalities. `ends` takes
    the other end of a range, such as `least` for `most`.
    """
    found: list[Mutation] = []

    def visit(parent: ast.AST, place: str) -> None:
        for node in ast.iter_child_nodes(parent):
            changes = [*_replacements(node), *(_logical_replacements(node) if logic else ())]
            changes += _other_ends(node) if ends else ()
            for new in changes if place else ():
                label = f"{place}: {ast.unparse(node)[:60]} → {ast.unparse(new)[:60]}"
                repeats = sum(mutation.label.partition(" #")[0] == label for mutation in found)
                found.append(Mutation(f"{label} #{repeats + 1}" if repeats else label, parent, node, new))
            visit(node, node.name if isinstance(node, ast.FunctionDef) else place)

    visit(tree, "")
    return found


def _replacements(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(left, operators, others):
            for k, operator in enumerate(operators):
                if flipped := _FLIPPED.get(type(operator)):
                    yield ast.Compare(left, [*operators[:k], flipped(), *operators[k + 1 :]], others)
        case ast.Name(name, ast.Load()) if name in _ROUNDING_TERMS:
            yield ast.Constant(0.0)
        case ast.Name("UP" | "DOWN" as name, ast.Load()):
            yield ast.Name(_OPPOSITE[name], ast.Load())
        case ast.Attribute(value, "UP" | "DOWN" | "positive" | "negative" as name, ast.Load()):
            yield ast.Attribute(value, _OPPOSITE[name], ast.Load())
        case ast.Call(ast.Attribute(one, "exceeds"), [other]):
            yield ast.Call(ast.Attribute(other, "exceeds", ast.Load()), [one], [])
        case ast.Call(ast.Name("above" | "below") as end, [x]):
            # The other end, by a name that the module has.
            yield ast.UnaryOp(ast.USub(), ast.Call(end, [ast.UnaryOp(ast.USub(), x)], []))
        case ast.Call(function, [first, *_]) if _last_name(function) in _ROUNDINGS:
            yield first
        case ast.Expr(ast.Call(function)) if _is_guard(function):
            yield ast.Pass()
        case ast.Raise(ast.Call(ast.Name("NotApplicable" | "ProofError"))):
            yield ast.Pass()


def _logical_replacements(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Compare(left, [operator], others) if type(operator) in _NEGATED:
            yield ast.Compare(left, [_NEGATED[type(operator)]()], others)
        case ast.BoolOp(operator, values):
            yield ast.BoolOp(ast.Or() if isinstance(operator, ast.And) else ast.And(), values)
        case ast.BinOp(left, ast.BitAnd(), right):
            yield ast.BinOp(left, ast.BitOr(), right)
        case ast.UnaryOp(ast.Not() | ast.Invert(), operand):
            yield operand
        case ast.Call(ast.Name(name), arguments, keywords) if name in _DUAL:
            yield ast.Call(ast.Name(_DUAL[name], ast.Load()), arguments, keywords)
        case ast.Call(ast.Attribute(value, name), arguments, keywords) if name in _DUAL:
            yield ast.Call(ast.Attribute(value, _DUAL[name], ast.Load()), arguments, keywords)
        case ast.Raise(ast.Call(ast.Name("InputError" | "ValueError" | "AttributeError"))):
            yield ast.Pass()
        case ast.Expr(ast.Call(function)) if _last_name(function).lstrip("_").startswith("refuse"):
            yield ast.Pass()


def _other_ends(node: ast.AST) -> Iterator[ast.AST]:
    match node:
        case ast.Attribute(value, name, ast.Load()) if name in _ENDS:
            yield ast.Attribute(value, _ENDS[name], ast.Load())
        case ast.Subscript(ast.Attribute(_, "scales") as pair, ast.Constant(int(end)), ast.Load()):
            yield ast.Subscript(pair, ast.Constant(1 - end), ast.Load())
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, ast.Name() | ast.Attribute() as error):
            if _last_name(error) in ("share", "count", "tau_error"):
                yield ast.BinOp(left, ast.Sub() if isinstance(sign, ast.Add) else ast.Add(), error)


def _last_name(function: ast.expr) -> str:
    return ast.unparse(function).rpartition(".")[2]


def _is_guard(function: ast.expr) -> bool:
    return _last_name(function).startswith(_GUARDS) or "hypotheses." in ast.unparse(function)
