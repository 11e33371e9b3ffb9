"""A proof is data: lines of formulas, each with its reason and the facts that it uses.

    statement  is a formula with the conditions under which it holds, for all values of its
               variables.
    law        is a statement with a name. The *goal* of a claim is one or more laws, so what one
               proof reaches, another can assume.
    part       is a formula followed by *steps*. What it comes to is a statement too.
    fact       is a law or an earlier part, with something put in the place of its variables. A
               fact has no formula of its own, so it cannot say more than its source does.

The formulas are text, and there is no second copy of them. `verify` prints that text, `prover`
hands it to z3, and `chains` works it out on numbers and on SymPy symbols.
"""

from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias, get_args

from cvarsub.claims.machinery.formulas import parse
from cvarsub.claims.machinery.substitution import substitute


@dataclass(frozen=True)
class Statement:
    """A statement says that its formula is true whenever all that is `given` is."""

    formula: str
    given: tuple[str, ...] = ()

    def instance(self, values: Mapping[str, str]) -> "Statement":
        """Return the statement with these variables replaced, in its conditions too."""
        given = tuple(substitute(condition, values) for condition in self.given)
        return Statement(substitute(self.formula, values), given)

    def __str__(self) -> str:
        if not self.given:
            return self.formula
        return f"{self.formula}, if {' and '.join(self.given)}"


@dataclass(frozen=True)
class Law:
    """A law is something that a proof assumes, or must reach."""

    name: str
    """Laws that belong together share a name, and `--without` drops them together."""
    sentence: str
    formula: str
    given: tuple[str, ...] = ()

    @property
    def statement(self) -> Statement:
        """This is what the law says."""
        return Statement(self.formula, self.given)

    def at(self, **values: str) -> "Fact":
        """Return the law as a fact, with these variables replaced and the others as they are."""
        return Fact(self, values)


# With `eq=False`, two objects are equal only if they are the very same one.
@dataclass(frozen=True, eq=False)
class Fact:
    """A fact is one instance of a law or of a part. z3 gets only the instances that are named."""

    source: "Law | Part"
    values: Mapping[str, str]

    @cached_property
    def statement(self) -> Statement:
        """This is what the fact says."""
        return self.source.statement.instance(self.values)

    def __str__(self) -> str:
        name = self.source.name if isinstance(self.source, Law) else "above"
        return f"{self.statement} [{name}]"


Induction: TypeAlias = Literal["D", "the outcomes", "t"]
"""An induction adds the sites of D one at a time, or the outcomes, or it counts t up from 0."""


@dataclass(frozen=True, eq=False)
class Step:
    """A step says that the line before stands in this relation to this formula."""

    relation: Literal["≤", "="]
    formula: str
    reason: str
    uses: tuple[Fact, ...] = ()
    induction: Induction | None = None
    """In an induction, the facts speak of the new site j, the new outcome ω, or the t from which
    we pass to t + 1. In an induction on D, their D is the sites so far."""
    hypothesis_at: Mapping[str, str] = field(default_factory=dict)
    """An induction on t may also assume the step at these other values of its variables."""
    label: str = ""

    def __post_init__(self) -> None:
        if self.relation not in ("≤", "="):
            raise ValueError(f"a step has ≤ or =, and not {self.relation}")
        if self.induction not in (None, *get_args(Induction)):
            raise ValueError(f"there is no induction on {self.induction}")


@dataclass(frozen=True, eq=False)
class Part:
    """A part is a formula, and the steps that lead on from it."""

    title: str
    start: str
    steps: tuple[Step, ...]
    given: tuple[str, ...] = ()
    """The case that this part is about. Whoever cites the part must meet these conditions."""

    def __post_init__(self) -> None:
        if not self.steps:
            raise ValueError(f"the part that starts from {self.start} has no step")
        # z3's answers are filed by part and step, so a second answer would hide the first.
        if len(set(self.steps)) < len(self.steps):
            raise ValueError(f"the part that starts from {self.start} has the same step twice")

    @property
    def statement(self) -> Statement:
        """This is what the steps come to: the first formula against the last."""
        relations = {step.relation for step in self.steps}
        relation = "≤" if "≤" in relations else "="
        return Statement(f"{self.start} {relation} {self.steps[-1].formula}", self.given)

    def at(self, **values: str) -> Fact:
        """Return the part as a fact, with these variables replaced and the others as they are."""
        return Fact(self, values)

    def statements(self) -> Iterator[tuple[Step, Statement]]:
        """Yield each step with what it says, which has the line before on its left."""
        before = self.start
        for step in self.steps:
            # Each line must be a formula by itself, or it could mean two things in its two steps.
            parse(before)
            parse(step.formula)
            yield step, Statement(f"{before} {step.relation} {step.formula}", self.given)
            before = step.formula


def allowed(facts: Iterable[Fact], without: Collection[str]) -> list[Fact]:
    """Return the facts that are left when the laws with these names are dropped."""
    return [f for f in facts if isinstance(f.source, Part) or f.source.name not in without]


@dataclass(frozen=True)
class Proof:
    """A proof is for every size. It leads from the laws that it assumes to a claim's goal."""

    covers: str
    parts: tuple[Part, ...]
    closing: tuple[Fact, ...]
    """The facts from which the goal follows. Most are parts of this proof."""
    left_to_reader: tuple[str, ...]
    """What z3 does not check."""
    whole: bool = True
    """Whether the goal is all that the claim says. If not, `left_to_reader` names the rest."""
    background: tuple[Law, ...] = ()
    """A counter-model must obey these laws everywhere, even if its step does not use them."""
    printed: tuple[Part, ...] = ()
    """The paper's own argument, where that has a gap. It is shown, but nothing may rest on it."""

    @property
    def assumes(self) -> tuple[Law, ...]:
        """These are the laws that the proof uses, each of them once."""
        facts: list[Fact] = []
        for part in self.parts:
            for step in part.steps:
                facts.extend(step.uses)
        facts.extend(self.closing)
        laws = [fact.source for fact in facts if isinstance(fact.source, Law)]
        return tuple(dict.fromkeys(laws))


Answer: TypeAlias = Literal["proved", "does not follow", "contradictory hypotheses", "unknown"]


class Outcome(NamedTuple):
    """An outcome is what z3 made of one step, or of one law of the goal."""

    answer: Answer
    countermodel: str | None = None


@dataclass(frozen=True)
class Attempt:
    """An attempt is what z3 made of a proof."""

    outcomes: Mapping[tuple[Part, Step], Outcome]
    reached: Mapping[Law, Outcome]
    """For each law of the goal, whether it follows from the proof's closing facts."""
    printed: Mapping[tuple[Part, Step], Outcome]
    """The outcomes for the paper's own argument, which do not count."""
    without: tuple[str, ...] = ()
    """The names of the laws that it was not allowed."""

    @property
    def failure(self) -> str | None:
        """This says in words what was the first thing not to be proved, if anything was."""
        for (part, step), outcome in self.outcomes.items():
            if outcome.answer != "proved":
                statement = dict(part.statements())[step]
                return _in_words(step.label or f'"{statement.formula}"', outcome)
        for law, outcome in self.reached.items():
            if outcome.answer != "proved":
                return _in_words(f'the goal "{law.formula}"', outcome)
        if not self.reached:
            return "The claim has no goal for a proof to reach"
        return None


def _in_words(what: str, outcome: Outcome) -> str:
    text = f"z3's answer on {what}: {outcome.answer}"
    if outcome.countermodel:
        text += f". A counter-model: {outcome.countermodel}"
    return text
