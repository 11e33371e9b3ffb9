"""Solve a PuLP model with CBC, or else with HiGHS. The code is in `cvarsub.solvers`."""

from cvarsub.solvers.cbc import OPTIONS, executable, read_answer, start
from cvarsub.solvers.choice import SOLVERS, T, either, using
from cvarsub.solvers.models import Model, dot, maximization, solve, total

__all__ = ["Model", "dot", "maximization", "solve", "total"]
__all__ += ["SOLVERS", "T", "either", "using"]
__all__ += ["OPTIONS", "executable", "read_answer", "start"]
