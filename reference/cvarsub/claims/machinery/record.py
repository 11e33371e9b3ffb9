"""A `Claim` is a statement with a check, and a `Finding` is what that check found.

A finding has a *verdict*, which says whether the statement is true, and a kind of *evidence*,
which says how far to trust that. If the statement fails, the case that shows it is the *witness*.
Many claims need several checks, so the functions at the end combine findings into one.

A *case* is an instance so small that a claim can be checked at every one of its selections.
"""

import difflib
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, TypeVar

from cvarsub import extras
from cvarsub.claims.machinery.cases import Case, built_in_cases
from cvarsub.claims.machinery.proofs import Attempt, Law, Proof
from cvarsub.errors import InputError

T = TypeVar("T")

Verdict: TypeAlias = Literal["holds", "corrected", "refuted", "undecided", "unfinished"]
"""`corrected` is false as stated, and true after its repair. `unfinished` means a crash."""

Evidence: TypeAlias = Literal[
    "proved",  # There is a proof for every size.
    "symbolic",  # It was checked for all values, at the stated sizes.
    "exhaustive",  # Every case of the stated instances was tried.
    "sampled",  # Some cases were tried.
    "counterexample",  # One case fails.
    "experiment",  # Runs were measured.
    "none",
]
"""The kinds of evidence that a verdict can rest on."""


@dataclass(frozen=True)
class Finding:
    """A finding is what a check computed: a verdict, with the evidence for it."""

    verdict: Verdict
    evidence: Evidence
    covered: str
    """What was checked, in one phrase: the sizes, or the instances and the count."""
    details: tuple[str, ...] = ()
    """Further lines, each a sentence or two."""
    witness: str | None = None
    """The case that fails, with its numbers, if there is one."""
    fails_on: str | None = None
    """The name of the witness's instance."""
    sizes: str = ""
    """For symbolic evidence, the sizes in a few characters, such as `n ≤ 5`."""
    count: int = 0
    """How many comparisons of numbers were made on the cases."""
    attempt: Attempt | None = None
    """What z3 made of the claim's proof, if it has one and z3 is installed."""

    def noting(self, *lines: str) -> "Finding":
        """Return the same finding with more lines of detail."""
        return replace(self, details=(*self.details, *lines))


@dataclass(frozen=True)
class Claim:
    """A claim is something that the paper, or this book, says is true."""

    id: str
    place: str
    """Where it is said, briefly, such as `§2, (7)`."""
    statement: str
    """Plain text, in our words. A `corrected` claim is stated as printed, with its mistake."""
    chapter: str
    """The stem of the page that teaches it, such as `06-cuts`."""
    stated: Verdict
    """The verdict that the book states. The check never sees it."""
    check: Callable[[Sequence[Case]], Finding]
    on: Literal["any", "coverage", "none"] = "any"
    """The instances that the check takes. With `none`, it is about fixed data and gets no cases."""
    repair: str = ""
    """For a `corrected` claim, what is true. Plain text."""
    proof: Proof | None = None
    """The argument for every size. z3 checks its formulas, and `check` checks the code."""
    goal: tuple[Law, ...] = ()
    """The statement as formulas. A proof counts only if it reaches all of them."""
    caveat: str = ""
    """What the verdict does not cover, or why there is none. It is shown beside the claim."""
    may_assume: frozenset[Law] | None = None
    """The laws that the proof may rest on. `registry` fills them in. With None, any will do."""

    def takes(self, case: Case) -> bool:
        """Tell whether the claim says anything about this instance."""
        if self.on == "coverage":
            return case.is_coverage
        return self.on == "any"

    def run(self, cases: Sequence[Case] | None = None, *, without: Collection[str] = ()) -> Finding:
        """Check the claim on these instances, or on the built-in ones, and then check its proof.

        `without` names assumptions that the proof must do without. If the code under the claim
        raises an error, the verdict is `unfinished`.
        """
        if cases is None:
            cases = built_in_cases()
        taken = [case for case in cases if self.takes(case)]
        try:
            finding = self.check(taken)
            if self.proof is None or not extras.installed("prove"):
                return finding
            # The prover needs z3, which is optional, so it is imported only here.
            from cvarsub.claims.machinery import prover

            attempt = prover.attempt(self.proof, self.goal, without)
            self._check_assumptions(self.proof)
            return _with_proof(finding, self.proof, attempt)
        except Exception as error:
            return unfinished(error)

    def _check_assumptions(self, proof: Proof) -> None:
        """Refuse a proof that makes up a law, or alters one."""
        if self.may_assume is None:
            return
        for law in proof.assumes:
            if law not in self.may_assume:
                raise ValueError(f"{law.statement} is no law, and no goal of an earlier claim")


def _with_proof(finding: Finding, proof: Proof, attempt: Attempt) -> Finding:
    """Combine the check of the code with z3's attempt at the proof."""
    finding = replace(finding, attempt=attempt)
    # Right formulas do not mend wrong code, so a failed check stands whatever z3 says.
    if finding.verdict not in ("holds", "corrected"):
        return finding
    details = (f"Also {finding.evidence}: {finding.covered}.", *finding.details)
    if attempt.failure:
        covered = "the proof does not go through"
        return Finding(
            "undecided",
            "none",
            covered=covered,
            details=details,
            witness=attempt.failure,
            attempt=attempt,
        )
    sizes = "every size" if proof.whole else "in part"
    return replace(finding, evidence="proved", covered=proof.covers, details=details, sizes=sizes)


def unfinished(error: Exception) -> Finding:
    """Record that a check crashed. No claim states this verdict, so `verify` always fails on it."""
    cause = type(error).__name__
    if str(error):
        cause += f": {error}"
    return Finding("unfinished", "none", covered="the check did not finish", witness=cause)


def uncounted(finding: Finding) -> Finding:
    """Leave a finding's comparisons out of the count, which is only for the cases asked about."""
    return replace(finding, count=0)


def together(main: Finding, *others: Finding) -> Finding:
    """Combine several checks of one claim.

    If one of them does not hold, the first such is the answer. Otherwise the answer is `main`,
    with a note on each of the others.
    """
    for part in (main, *others):
        if part.verdict != "holds":
            return part
    combined = main
    for other in others:
        combined = combined.noting(f"Also {other.evidence}: {other.covered}.", *other.details)
        combined = replace(combined, count=combined.count + other.count)
    return combined


def both(numeric: Finding, *symbolic: Callable[[], Finding]) -> Finding:
    """Follow a check in numbers with checks in symbols, which are the better evidence.

    Numbers make the better witness, so if they fail the symbols are not tried.
    """
    if numeric.verdict != "holds":
        return numeric
    in_symbols = [check() for check in symbolic]
    return together(*in_symbols, numeric)


def corrected(printed: Finding, repaired: Finding) -> Finding:
    """Combine a check of the printed statement with a check of its repair.

    The verdict is `corrected` only if the first fails and the second holds, so a fault in the code
    under either of them shows.
    """
    if repaired.verdict != "holds":
        return repaired.noting("This is a failure of the repair.")
    if printed.verdict != "refuted":
        return printed
    return replace(
        repaired,
        verdict="corrected",
        details=(*printed.details, *repaired.details),
        witness=printed.witness,
        fails_on=printed.fails_on,
    )


def trusting(control: Finding, finding: Finding) -> Finding:
    """Return the finding if the control holds, and otherwise say `undecided`.

    Broken code finds counterexamples too easily. So a refutation needs a *control*: a second
    check, which shows that the code behind it agrees with the definitions.
    """
    if control.verdict != "holds":
        undecided = replace(control, verdict="undecided")
        return undecided.noting("The code disagrees with the definitions.")
    noted = finding.noting(f"Also {control.evidence}: {control.covered}.", *control.details)
    return replace(noted, count=finding.count + control.count)


def named(noun: str, id: str, known: Mapping[str, T], command: str) -> T:
    """Look up an id. If it is unknown, suggest the nearest one, or the command that lists them."""
    if id in known:
        return known[id]
    close = difflib.get_close_matches(id.casefold(), known, n=1)
    hint = f"did you mean {close[0]!r}?" if close else f"`{command}` names them all"
    raise InputError(f"no {noun} is named {id!r}; {hint}")
