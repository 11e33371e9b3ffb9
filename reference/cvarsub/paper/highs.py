"""Solve the text of an LP file with HiGHS. The code is in `cvarsub.solvers.highs`."""

from cvarsub.solvers.highs import GRACE, OPTIONS, Answer, engine, solve

__all__ = ["GRACE", "OPTIONS", "Answer", "engine", "solve"]
