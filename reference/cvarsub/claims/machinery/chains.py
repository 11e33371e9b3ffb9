"""A *chain* is a part of a proof, worked out on one oracle at one x̄ and one x̂.

Each line of a chain is at least the line before, and the difference is that step's *slack*. A step
rests on *facts*, such as "CVaR is monotone", and each of those holds with a slack of its own.

On an oracle of numbers, a chain is a walk through the proof. A `SymbolicOracle` answers each
question with a symbol in place of a number, and on that a chain is a *certificate*: if each step's
slack is the sum of the slacks of its facts, whatever the symbols stand for, then the step holds for
every σ on that many sites. This needs no z3, the theorem prover.

A "set" that is chosen, added or counted is what the book calls a "site". The word is the paper's.

These words come from elsewhere:

    Comparison  states `left relation right`. Making one does not test it.
    at          names the values at which a comparison is made, to be printed if it fails.
    ground_set  is V, the set of all the sites.
    σ           is the random reward of a selection. CVaR_1 is its mean.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import product
from typing import Any, Literal, NamedTuple, TypeAlias

from sympy import QQ, ring

from cvarsub.claims.machinery.exhaustive import Comparison, for_all_values
from cvarsub.claims.machinery.formulas import Reading
from cvarsub.claims.machinery.proofs import Part, Proof, Statement, Step
from cvarsub.claims.machinery.record import Finding
from cvarsub.definitions import subsets
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.problem import Oracle, Selection

MOST_SETS = 5
"""Certificates go up to this many sets. Each further set makes four times as many of them."""
ANY_ALPHA = Fraction(1, 2)
"""To a `SymbolicOracle`, this stands for every α."""


class Slack(NamedTuple):
    """This says by how much one fact holds: its right side less its left."""

    formula: str
    at: Mapping[str, Any]
    """What j and D are, if the step goes through the members of D."""
    value: Any


class Line(NamedTuple):
    """A line is one step of a proof. The line before stands in `relation` to its formula."""

    label: str
    relation: Literal["≤", "="]
    formula: str
    value: Any
    reason: str
    facts: tuple[Slack, ...] = ()
    """Their slacks sum to that of the step. A fact that is used twice is listed twice."""

    def follows(self, before: Any) -> bool:
        """Tell whether the step holds, in numbers, from this value of the line before."""
        return Comparison("", before, self.relation, self.value).true


@dataclass(frozen=True)
class Chain:
    """A chain starts from one formula, and its lines lead on from there."""

    title: str
    formula: str
    value: Any
    lines: tuple[Line, ...]

    def steps(self) -> Iterator[tuple[Any, Line]]:
        """Yield the value that each line starts from, with that line."""
        before = self.value
        for line in self.lines:
            yield before, line
            before = line.value

    def comparisons(self, case: Any = None, at: Any = ()) -> Iterator[Comparison]:
        """Yield comparisons to test that each step holds, in a chain of numbers."""
        for before, line in self.steps():
            what = line.label or line.reason
            yield Comparison(what, before, line.relation, line.value, case=case, at=dict(at))

    def identities(self, at: Any) -> Iterator[Comparison]:
        """Yield comparisons of each step's slack with the sum of the slacks of its facts.

        If the step is an equality, its two sides must be the same, so its slack is compared with 0.
        """
        for before, line in self.steps():
            from_facts = 0
            if line.relation == "≤":
                from_facts = sum(fact.value for fact in line.facts)
            name = line.label or repr(line.reason)
            what = f"the slack of {name} = the sum of its facts"
            yield Comparison(what, line.value - before, "=", from_facts, at=at)


def _law_slacks(statement: Statement, step: Step, reading: Reading) -> Iterator[Slack]:
    """Yield the slack in one instance of a law, which this step uses.

    If it is an equality, its two sides do not differ, so nothing is yielded.
    """
    if not all(reading(condition) for condition in statement.given):
        raise ValueError(f"{statement} was used where it does not apply")
    if "≤" not in statement.formula:
        return
    at = {}
    if step.induction:
        at = {name: reading(name) for name in ("j", "D") if name in statement.formula}
    left, right = reading.sides(statement.formula)
    yield Slack(statement.formula, at, right - left)


@dataclass(frozen=True)
class _Setting:
    """This holds what the symbols of a proof stand for, and works its parts out with them."""

    reading: Reading
    added: tuple[int, ...]
    """The sites that x̂ adds to x̄, which the proofs call D. The first of them is j'."""

    def chain(self, part: Part) -> Chain:
        """Work out every step of one part."""
        lines = []
        for step in part.steps:
            line = Line(
                label=step.label,
                relation=step.relation,
                formula=step.formula,
                value=self.reading(step.formula),
                reason=step.reason,
                facts=tuple(self._slacks(part, step)),
            )
            lines.append(line)
        return Chain(part.title, part.start, self.reading(part.start), tuple(lines))

    def _stages(self, part: Part, step: Step) -> Iterator[Reading]:
        """Yield a reading for each time that the step uses its facts.

        An induction uses them for each new site j, with D as the sites before it. If the part
        speaks of j', that site is there from the start.
        """
        if step.induction is None:
            yield self.reading
            return
        start = 1 if "j' ∈ D" in part.given else 0
        for position in range(start, len(self.added)):
            so_far = frozenset(self.added[:position])
            yield self.reading.where({"j": self.added[position], "D": so_far})

    def _slacks(self, part: Part, step: Step) -> Iterator[Slack]:
        """Yield the slack of each fact that the step uses, once for each time that it does."""
        for stage, fact in product(self._stages(part, step), step.uses):
            # A step may cite a whole earlier part, and then it uses all the facts of that part.
            if isinstance(fact.source, Part):
                for line in self.chain(fact.source).lines:
                    yield from line.facts
            else:
                yield from _law_slacks(fact.statement, step, stage)


def work_out(
    proof: Proof,
    oracle: Oracle,
    alpha: Number,
    incumbent: Selection,
    x: Selection,
    order: Iterable[int] = (),
    names: Mapping[str, Any] = {},
) -> Chain:
    """Work out the last part of the proof that applies to this x̄ and x̂.

    `names` gives the meaning of any symbols that are this proof's own. The site j' is the first
    that x̂ adds to x̄ or, if there is an order of lifting, the last of them to be lifted.
    """
    added = [j for j in reversed(list(order)) if j in x]
    if not added:
        added = sorted(x - incumbent)
    meanings = {
        "X̄": incumbent,
        "X̂": x,
        "V": oracle.ground_set,
        "D": frozenset(added),
        "j'": added[0] if added else None,
        "α": alpha,
        "CVaR_": lambda level, selection: oracle.cvar(selection, level),
        **names,
    }
    # A proof has two cases: x̂ adds nothing to x̄, or it adds some j'.
    other_case = "D = ∅" if added else "j' ∈ D"
    applicable = [part for part in proof.parts if other_case not in part.given]
    return _Setting(Reading(meanings), tuple(added)).chain(applicable[-1])


Prove: TypeAlias = Callable[[Oracle, Number, Selection, Selection], Chain]
"""Such a function works out one proof, from the oracle, α, x̄ and x̂."""


class SymbolicOracle(Oracle):
    """This stands for every oracle at once, since each answer is a SymPy symbol of its own.

    For the sets 1 and 3, the mean is the symbol `E_13`, and CVaR at any other α is `CVaR_13`.
    """

    def __init__(self, n: int) -> None:
        super().__init__(n)
        names = {}
        for x in subsets(range(n)):
            digits = "".join(str(j + 1) for j in sorted(x))
            names[x, False] = f"CVaR_{digits}"
            names[x, True] = f"E_{digits}"
        # `ring` returns the polynomials over the rationals (QQ), and then one symbol for each name.
        _, *symbols = ring(list(names.values()), QQ)
        self.symbols = dict(zip(names, symbols, strict=True))

    def cvar(self, selection: Selection, alpha: Number) -> Any:
        is_mean = alpha == 1
        return self.symbols[selection, is_mean]


def every_incumbent(most: int = MOST_SETS) -> Iterator[tuple[Oracle, Selection]]:
    """Yield a symbolic oracle with each x̄ ⊆ V, for 1 to `most` sets."""
    for n in range(1, most + 1):
        oracle = SymbolicOracle(n)
        for incumbent in subsets(range(n)):
            yield oracle, incumbent


def certificates(prove: Prove) -> Iterator[Comparison]:
    """Yield comparisons to test the identities of a proof at `every_incumbent` and each x̂ ⊆ V."""
    for oracle, incumbent in every_incumbent():
        for x in subsets(range(oracle.n)):
            chain = prove(oracle, ANY_ALPHA, incumbent, x)
            yield from chain.identities({"x̄": incumbent, "x̂": x})


def for_every_oracle(
    identities: Iterable[Comparison], of: str = "every x̄ and x̂", most: int = MOST_SETS
) -> Finding:
    """Check identities that run through `every_incumbent`. `of` says what else they vary."""
    covered = f"every σ on up to {most} sets, at every α and {of}"
    return for_all_values(identities, sizes=f"n ≤ {most}", covered=covered)
