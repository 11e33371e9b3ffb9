"""Count the questions that a method puts to the oracle. One question asks for one CVaR."""

from collections.abc import Iterable, Sequence

from cvarsub.paper.arithmetic import Number
from cvarsub.paper.problem import Oracle, Selection


class CountingOracle(Oracle):
    """Passes each question on to another oracle, and counts it. A repeated one counts again."""

    def __init__(self, inner: Oracle) -> None:
        super().__init__(inner.n)
        self.inner = inner
        self.questions = 0

    def cvar(self, selection: Selection, alpha: Number) -> Number:
        self.questions += 1
        return self.inner.cvar(selection, alpha)

    def cvar_batch(self, selections: Sequence[Selection], alpha: Number) -> list[Number]:
        self.questions += len(selections)
        return self.inner.cvar_batch(selections, alpha)

    def cvar_with_each(
        self, selection: Selection, candidates: Iterable[int], alpha: Number
    ) -> dict[int, Number]:
        answers = self.inner.cvar_with_each(selection, candidates, alpha)
        self.questions += len(answers)
        return answers
