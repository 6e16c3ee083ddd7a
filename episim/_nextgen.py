"""Reproduction numbers by the next-generation matrix (Diekmann, Heesterbeek and Roberts 2010).

F holds the rates at which the infected make new infections, and V those at which they move on.
One generation of cases is F V⁻¹ times the last, so R is that matrix's largest eigenvalue.
"""

import ast
from collections.abc import Mapping, Sequence

import numpy as np
import sympy

from episim import _expressions as expressions

NO_WAY_OUT = "R0 is infinite: an infected compartment has no way out"
SYMPY = {name: getattr(sympy, name) for name in expressions.ONE_ARGUMENT} | {
    "inf": sympy.oo,
    "minimum": lambda a, b: sympy.Piecewise((a, a <= b), (b, True)),
    "maximum": lambda a, b: sympy.Piecewise((a, a >= b), (b, True)),
    "choose": lambda test, a, b: sympy.Piecewise((a, test), (b, True)),
}


def _symbolic(node: ast.expr) -> sympy.Expr:
    class Equality(ast.NodeTransformer):  # Python's == would compare the formulas, not their values
        def visit_Compare(self, node: ast.Compare) -> ast.expr:
            self.generic_visit(node)
            if not isinstance(node.ops[0], ast.Eq | ast.NotEq):
                return node
            name = "Eq" if isinstance(node.ops[0], ast.Eq) else "Ne"
            return ast.Call(ast.Name(name), [node.left, *node.comparators], [])

    code = ast.unparse(Equality().visit(ast.parse(expressions.source(node))))
    scope = {f"v_{name}": sympy.Symbol(name) for name in expressions.names(node)}
    value = sympy.sympify(eval(code, {**SYMPY, "Eq": sympy.Eq, "Ne": sympy.Ne}, scope))
    return value.xreplace({f: sympy.Rational(repr(float(f))) for f in value.atoms(sympy.Float)})


class NextGeneration:
    """F and V for one model."""

    def __init__(
        self,
        flows: Sequence[tuple[str | None, str | None, ast.expr]],
        where: Mapping[str, ast.expr],
        compartments: Sequence[str],
        infected: Sequence[str],
    ) -> None:
        if not infected:
            raise ValueError(
                "R0 needs to know who is infected: declare the model with infected=[…]"
            )
        cases = [sympy.Symbol(name) for name in infected]
        others = {sympy.Symbol(name) for name in compartments} - set(cases)

        def is_population(term: sympy.Expr) -> bool:
            return term.is_Add and set(term.args) <= {*cases, *others} and term.has(*others)

        # Names that do not involve the infected keep their names, and so does a population size.
        full = {name: expressions.expand(tree, where) for name, tree in where.items()}
        terms = {name: _symbolic(tree) for name, tree in full.items()}
        opened = {k: where[k] for k, v in terms.items() if v.has(*cases) and not is_population(v)}
        self.where = {k: expressions.source(v) for k, v in full.items() if k not in opened}

        # One more case changes neither a population size, nor whether a policy is in force.
        held = {case: sympy.Dummy() for case in cases}

        def hold(term: sympy.Basic) -> sympy.Basic:
            if isinstance(term, sympy.Piecewise):
                return sympy.Piecewise(*[(hold(a), test.xreplace(held)) for a, test in term.args])
            if term.is_Pow and term.exp.is_negative and term.base.has(*others):
                return term.xreplace(held)
            return term.func(*map(hold, term.args)) if term.args else term

        new, moves = sympy.zeros(len(cases), 1), sympy.zeros(len(cases), 1)
        for source, target, tree in flows:
            if source in infected or target in infected:
                rate = hold(_symbolic(expressions.expand(tree, opened)))
                if source in infected:
                    moves[infected.index(source)] += rate
                if target in infected and source in infected:
                    moves[infected.index(target)] -= rate
                elif target in infected:
                    new[infected.index(target)] += rate
        release = {dummy: case for case, dummy in held.items()}
        self.F, self.V = (
            rates.jacobian(cases).subs(dict.fromkeys(cases, 0)).xreplace(release)
            for rates in (new, moves)
        )
        self.entries = [i for i in range(len(cases)) if any(f != 0 for f in self.F.row(i))] or [0]
        symbols = sorted(self.F.free_symbols | self.V.free_symbols, key=str)
        self.names = [symbol.name for symbol in symbols]
        self.needs = {n for k in self.names for n in expressions.names(full.get(k, ast.Name(k)))}
        self.matrices = sympy.lambdify(
            symbols, [self.F[self.entries, :].tolist(), self.V.tolist()], "numpy", dummify=True
        )

    def radius(self, values: Mapping[str, np.ndarray]) -> np.ndarray:
        """The largest eigenvalue of F V⁻¹, for arrays of values."""
        given = [
            expressions.evaluate(self.where[name], values) if name in self.where else values[name]
            for name in self.names
        ]
        n = self.V.rows
        with np.errstate(all="ignore"):
            F, V = self.matrices(*given)
            # Gauss–Jordan on [V | 1], each entry an array: far quicker than an inverse for each.
            rows = [[*V[i], *(float(i == entry) for entry in self.entries)] for i in range(n)]
            for k in range(n):
                if np.any(rows[k][k] == 0):
                    raise ValueError(NO_WAY_OUT)
                rows[k] = [x / rows[k][k] for x in rows[k]]
                for i in range(n):
                    if i != k and np.any(factor := rows[i][k]):
                        rows[i] = [x - factor * y for x, y in zip(rows[i], rows[k], strict=True)]
            size = len(self.entries)
            terms = [sum(f[i] * rows[i][n + j] for i in range(n)) for f in F for j in range(size)]
        K = np.stack(np.broadcast_arrays(*terms), axis=-1)
        K = K.reshape(*K.shape[:-1], size, size)
        if size == 1:
            return K[..., 0, 0]
        known = np.isfinite(K).all(axis=(-1, -2))
        eigenvalues = np.linalg.eigvals(np.where(known[..., None, None], K, 0))
        return np.where(known, np.abs(eigenvalues).max(axis=-1), np.nan)

    def formula(self) -> sympy.Expr:
        """The largest eigenvalue in symbols."""
        if self.V.det() == 0:
            raise ValueError(NO_WAY_OUT)
        F, stay = self.F[self.entries, :], self.V.inv(method="LU")[:, self.entries]
        K = F * stay
        if K.rank(simplify=True) <= 1:  # then the trace, with one term for each route of infection
            routes = (F[i, j] * stay[j, i] for i in range(F.rows) for j in range(F.cols))
            return sympy.Add(*map(sympy.factor, routes))
        if K.rows == 2:
            (a, b), (c, d) = K.applyfunc(sympy.factor).tolist()
            return (a + d + sympy.sqrt((a - d) ** 2 + 4 * b * c)) / 2
        raise ValueError(f"R0 has no short formula with {K.rows} kinds of new case: use r0()")
