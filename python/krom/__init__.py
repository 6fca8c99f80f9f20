"""Exact solving, counting and optimising of Boolean formulas, fastest where clauses are mostly binary.

>>> import krom
>>> krom.count([[1, 2], [-1, 3]])
4
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

from ._algebra import Condition, Expression, Variable
from ._audit import Audit, Finding, Summary, audit, rerun
from ._check import Checked, check
from ._circuit import Circuit, compile
from ._estimate import Estimate
from ._features import Configurator, Difference, attributes, convert, diff, redundant
from ._formulas import core, count, solve
from ._graphs import (
    Cover,
    Cut,
    GraphOptions,
    Selection,
    bipartize,
    count_independent_sets,
    frustration,
    konig_deletion,
    max_clique,
    max_cut,
    max_independent_set,
    vertex_cover,
)
from ._job import Options, Progress
from ._maxsat import Culprit, Repair, maxsat
from ._model import Assignment, Model
from ._native import VERSION as _VERSION
from ._native import Picture, Study
from ._probability import CutSet, CutSets, Heaviest, Importance, cut_sets, importance, most_probable, posteriors
from ._qubo import Minimum, qubo
from ._query import Backbone, Reason, Refusal, atomic_sets, backbone, false_optional, marginals, sample, why_not
from ._report import Report, report
from ._sizes import count_by_size, independent_sets_by_size
from ._solution import Solution
from ._solver import Solver
from ._space import Ranking, all_optima, best, count_optima
from ._t_wise import TWiseSample, t_wise, t_wise_sample
from .errors import (
    ArgumentError,
    Error,
    InputError,
    InputWarning,
    InternalError,
    LimitError,
    MemoryLimitError,
    TimeLimitError,
    UnconfirmedError,
)

__version__ = _VERSION

__all__ = [
    "ArgumentError",
    "Assignment",
    "Audit",
    "Backbone",
    "Checked",
    "Circuit",
    "Condition",
    "Configurator",
    "Cover",
    "Culprit",
    "Cut",
    "CutSet",
    "CutSets",
    "Difference",
    "Error",
    "Estimate",
    "Expression",
    "Finding",
    "GraphOptions",
    "Heaviest",
    "Importance",
    "InputError",
    "InputWarning",
    "InternalError",
    "LimitError",
    "MemoryLimitError",
    "Minimum",
    "Model",
    "Options",
    "Picture",
    "Progress",
    "Ranking",
    "Reason",
    "Refusal",
    "Repair",
    "Report",
    "Selection",
    "Solution",
    "Solver",
    "Study",
    "Summary",
    "TWiseSample",
    "TimeLimitError",
    "UnconfirmedError",
    "Variable",
    "all_optima",
    "atomic_sets",
    "attributes",
    "audit",
    "backbone",
    "best",
    "bipartize",
    "check",
    "compile",
    "convert",
    "core",
    "count",
    "count_by_size",
    "count_independent_sets",
    "count_optima",
    "cut_sets",
    "diff",
    "false_optional",
    "frustration",
    "importance",
    "independent_sets_by_size",
    "konig_deletion",
    "marginals",
    "max_clique",
    "max_cut",
    "max_independent_set",
    "maxsat",
    "most_probable",
    "posteriors",
    "qubo",
    "redundant",
    "report",
    "rerun",
    "sample",
    "solve",
    "t_wise",
    "t_wise_sample",
    "vertex_cover",
    "why_not",
]

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        """`krom.dimod` is imported on first use, since it needs dimod."""
        if name == "dimod":
            return _import_module(".dimod", __name__)
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
