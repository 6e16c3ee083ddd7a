"""A compartmental model, declared once."""

import ast
import keyword
from collections.abc import Collection, Mapping, Sequence
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
from numpy.typing import ArrayLike

from episim import _expressions as expressions
from episim import _latex as latex
from episim._errors import require_known

if TYPE_CHECKING:
    import sympy
    import xarray as xr

    from episim._nextgen import NextGeneration
    from episim._solver import Solver

__all__ = ["Model"]

Values = Mapping[str, ArrayLike]


class Model:
    """People in compartments, and the flows that move them.

    flows: (source, target, people per day). A source or target of None is the outside world.
    infected: the compartments that carry the infection, for R0.
    where: named expressions for use in the rates, and in one another.
    totals: running integrals of expressions, such as cumulative cases.

    Every other name in an expression, except the time `t`, is a parameter.
    """

    def __init__(
        self,
        flows: Sequence[tuple[str | None, str | None, str]],
        infected: Sequence[str] = (),
        where: Mapping[str, str] | None = None,
        totals: Mapping[str, str] | None = None,
    ) -> None:
        if not flows:
            raise ValueError("a model needs at least one flow")
        for flow in flows:
            if isinstance(flow, str) or len(flow) != 3 or flow[0] == flow[1]:
                raise ValueError(f"a flow is (source, another target, rate), not {flow!r}")
        self.flows = tuple((source, target, rate) for source, target, rate in flows)
        self.where = MappingProxyType(dict(where or {}))
        self.totals = MappingProxyType(dict(totals or {}))
        self.infected = (infected,) if isinstance(infected, str) else tuple(dict.fromkeys(infected))
        self.compartments = tuple(dict.fromkeys(c for f in flows for c in f[:2] if c is not None))
        require_known(self.infected, self.compartments, "infected compartment")
        self._variables = (*self.compartments, *self.totals)
        declared = [*self._variables, *self.where]
        for name in declared:
            if not str(name).isidentifier() or keyword.iskeyword(name):
                raise ValueError(f"{name!r} cannot be a name: use letters, digits and _")
            if declared.count(name) > 1 or name in (
                "t",
                "inf",
                "day",
                "draw",
                *expressions.FUNCTIONS,
            ):
                raise ValueError(f"the name {name!r} is already taken")

        parse = expressions.parse
        self._where = {k: parse(v, f"the definition of {k}") for k, v in self.where.items()}
        self._flows = [(a, b, parse(rate, f"the flow {a} → {b}")) for a, b, rate in flows]
        self._flows += [(None, k, parse(v, f"the total {k}")) for k, v in self.totals.items()]
        trees = [*(rate for *_, rate in self._flows), *self._where.values()]
        used = (name for tree in trees for name in expressions.names(self._expand(tree)))
        self.parameters = tuple(dict.fromkeys(n for n in used if n not in ("t", *declared)))

    def simulate(
        self,
        parameters: Values,
        initial: Values,
        days: int | None = None,
        *,
        t0: float = 0,
        at: ArrayLike | None = None,
        errors: Literal["raise", "nan"] = "raise",
        rtol: float = 1e-8,
    ) -> "xr.Dataset":
        """Solve from time `t0`, reporting daily for `days` days, or `at` the times given.

        What `initial` does not name starts at 0. An array in place of any number solves a batch,
        and adds the dimension "draw". With errors="nan", a draw that fails is NaN throughout.
        """
        import xarray as xr

        times = _times(days, t0, at)
        run = self.solve(parameters, initial, t0=t0, at=times, errors=errors, rtol=rtol)
        return xr.Dataset(
            {name: (("draw", "day")[-values.ndim :], values) for name, values in run.items()},
            coords={"day": times},
        )

    def solve(
        self,
        parameters: Values,
        initial: Values,
        days: int | None = None,
        *,
        t0: float = 0,
        at: ArrayLike | None = None,
        errors: Literal["raise", "nan"] = "raise",
        rtol: float = 1e-8,
        only: Sequence[str] | None = None,
    ) -> dict[str, np.ndarray]:
        """`simulate` for fitting loops: plain arrays, and `only` the variables that you name."""
        from episim._solver import explain

        require_known([errors], ["raise", "nan"], "choice of errors")
        if not 1e-13 <= rtol <= 1e-2:
            raise ValueError(f"rtol must lie between 1e-13 and 1e-2, not {rtol}")
        only = self._variables if only is None else [only] if isinstance(only, str) else only
        require_known(only, self._variables, "compartment or total")
        times = _times(days, t0, at).astype(float)
        values, shape = self._inputs(parameters, initial, self.parameters)
        table, n = np.empty((shape[0] if shape else 1, len(values))), len(self._variables)
        for column, value in enumerate(values.values()):
            table[:, column] = value
        start, rates = table[:, :n].copy(), table[:, n:].copy()
        invalid = np.isnan(rates).any(axis=1) | ~((start >= 0) & (start < np.inf)).all(axis=1)
        if invalid.any() and errors == "raise":
            self._refuse(values)
        start[invalid] = np.nan

        keep = np.array([self._variables.index(name) for name in only], dtype=np.int64)
        out, endings = self._solver.solve(rates, start, float(t0), np.sort(times), rtol, keep)
        failed = np.flatnonzero(endings[:, 0] + invalid)
        if len(failed) and errors == "raise":
            r = failed[0]
            given = ", ".join(f"{k}={v:g}" for k, v in zip(self.parameters, rates[r], strict=True))
            draw = f"in draw {r}, " if shape else ""
            raise ValueError(f"{draw}{explain(endings[r], self._variables)}. Parameters: {given}")
        out[:, failed] = np.nan
        if (times[1:] < times[:-1]).any():
            out = out[:, :, np.argsort(np.argsort(times))]
        return dict(zip(only, out if shape else out[:, 0], strict=True))

    def r0(self, parameters: Values, initial: Values, *, t: float = 0) -> float | np.ndarray:
        """How many people one case infects in the population `initial`, at time `t`."""
        values, shape = self._inputs(parameters, initial, self._next_generation.needs)
        self._refuse(values)
        number = self._next_generation.radius({**values, "t": np.array(t, dtype=float)})
        if np.isnan(number).any():
            raise ValueError("R0 is undefined here: is the population empty, or a rate infinite?")
        return np.broadcast_to(number, shape).copy() if shape else float(number)

    def rt(self, parameters: Values, run: "xr.Dataset") -> "xr.DataArray":
        """The reproduction number R(t) on each day of a run of `simulate`."""
        values, like = self._along(parameters, run, self._next_generation.needs)
        return like.copy(data=like.data + self._next_generation.radius(values)).rename("Rt")

    def r0_formula(self) -> "sympy.Expr":
        """R0 in symbols. `sympy.Symbol("beta")` is the symbol of the name beta."""
        return self._next_generation.formula()

    def evaluate(self, expression: str, parameters: Values, run: "xr.Dataset") -> "xr.DataArray":
        """Any expression in the model's names, such as a rate, on each day of a run."""
        tree = self._expand(expressions.parse(expression, "the expression"))
        needs = expressions.names(tree)
        require_known(needs, ["t", *self._variables, *self.parameters], "name")
        values, like = self._along(parameters, run, needs)
        return like.copy(data=like.data + expressions.evaluate(expressions.source(tree), values))

    def equations(self) -> latex.Latex:
        """The differential equations, which a notebook shows typeset."""
        return latex.equations(self._variables, self._flows, self._where)

    def __repr__(self) -> str:
        lines = ["Model(", "    flows=[", *(f"        {flow!r}," for flow in self.flows), "    ],"]
        lines.append(f"    infected={list(self.infected)!r},")
        for name, entries in [("where", self.where), ("totals", self.totals)]:
            if entries:
                lines += [f"    {name}={{", *(f"        {k!r}: {v!r}," for k, v in entries.items())]
                lines.append("    },")
        return "\n".join([*lines, ")"])

    def __reduce__(self) -> tuple[Any, ...]:
        return Model, (self.flows, self.infected, dict(self.where), dict(self.totals))

    def _expand(self, tree: ast.expr) -> ast.expr:
        return expressions.expand(tree, self._where)

    @cached_property
    def _solver(self) -> "Solver":
        from episim._solver import Solver

        flows = [(source, target, self._expand(rate)) for source, target, rate in self._flows]
        return Solver(flows, self._variables, len(self.compartments), self.parameters)

    @cached_property
    def _next_generation(self) -> "NextGeneration":
        from episim._nextgen import NextGeneration

        return NextGeneration(self._flows, self._where, self.compartments, self.infected)

    def _inputs(
        self, parameters: Values, initial: Values, needs: Collection[str]
    ) -> tuple[dict[str, np.ndarray], tuple[int, ...]]:
        """The starting values and then the parameters, as arrays, and the shape of their batch."""
        require_known(parameters.keys(), self.parameters, "parameter")
        require_known(initial.keys(), self._variables, "compartment")
        if missing := [
            name for name in self.parameters if name in needs and name not in parameters
        ]:
            raise ValueError(f"missing parameter: {', '.join(missing)}")
        given = {name: initial.get(name, 0.0) for name in self._variables}
        given |= {name: parameters[name] for name in self.parameters if name in parameters}
        values = {}
        for name, value in given.items():
            try:
                values[name] = array = np.asarray(value, dtype=float)
            except (TypeError, ValueError):
                raise ValueError(f"{name} must be a number, not {value!r}") from None
            if array.ndim > 1 or array.size == 0:
                raise ValueError(f"{name} must be a number or a 1-D array, not shape {array.shape}")
        lengths = {name: len(array) for name, array in values.items() if array.ndim}
        if len(set(lengths.values()) - {1}) > 1:
            raise ValueError(f"the arrays of a batch must be equally long, not {lengths}")
        return values, (max(lengths.values()),) if lengths else ()

    def _refuse(self, values: Mapping[str, np.ndarray]) -> None:
        """Raise an error that names the first value that no run can start from, if any."""
        for name, array in values.items():
            is_start = name in self._variables
            what = f"the starting value of {name}" if is_start else f"the parameter {name}"
            if np.isnan(array).any():
                raise ValueError(f"{what} is NaN")
            if is_start and array.min() < 0:
                raise ValueError(f"{what} is negative ({array.min():g})")
            if is_start and array.max() == np.inf:
                raise ValueError(f"{what} is infinite")

    def _along(
        self, parameters: Values, run: "xr.Dataset", needs: Collection[str]
    ) -> tuple[dict[str, np.ndarray], "xr.DataArray"]:
        """Every name's value, laid out as [draw, day], and zeros in the shape of the run."""
        import xarray as xr

        values, shape = self._inputs(parameters, {}, needs)
        like = xr.zeros_like(run[self.compartments[0]]).rename(None)
        if shape not in [(), (run.sizes.get("draw"),)]:
            raise ValueError(f"the parameters hold {shape[0]} draws, and the run does not")
        if "day" in like.dims:
            values = {k: v[:, None] if v.ndim else v for k, v in values.items()}
        values |= {name: run[name].to_numpy() for name in self._variables}
        return {**values, "t": run["day"].to_numpy().astype(float)}, like


def _times(days: int | None, t0: float, at: ArrayLike | None) -> np.ndarray:
    if (days is None) == (at is None):
        raise ValueError("give either days (how long to run) or at (the times to report)")
    if np.ndim(t0) or not np.isfinite(t0):
        raise ValueError(f"t0 must be one finite number, not {t0!r}")
    if days is not None:
        if not (0 <= days < np.inf and days == int(days)):
            raise ValueError(f"days must be a whole number, 0 or more, not {days!r}")
        return t0 + np.arange(int(days) + 1)
    times = np.atleast_1d(np.asarray(at))
    if times.ndim > 1 or not times.size or times.dtype.kind not in "iuf":
        raise ValueError("at must be a list of times, as numbers of days")
    if not (times.min() >= t0 and times.max() < np.inf):
        raise ValueError(f"the times in at must be finite, and none before t0 = {t0}")
    return times
