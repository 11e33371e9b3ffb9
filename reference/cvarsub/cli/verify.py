"""`cvarsub verify` checks the paper's claims, or lists them, or shows the errata.

A *claim* is something that the paper or the book says is true, and a *finding* is what checking
it gave. A *case* is a small instance to check it on. A *walk* goes through a claim's proof with
the numbers of one case.

Words from other files:

- A *set* is one thing that can be chosen, which the book calls a site. It is not a Python set.
- `Checked` is a claim with its finding. Its verdict is `as_stated` if it is the book's.
- An *erratum* is a slip that we found in the paper.
- Names under `TYPE_CHECKING` are imported only for the type checker, so annotations quote them.
"""

from argparse import ArgumentParser, Namespace
from collections.abc import Iterable
from typing import TYPE_CHECKING

from cvarsub import extras
from cvarsub.cli import EXIT_FAILED, options
from cvarsub.errors import InputError

if TYPE_CHECKING:
    from cvarsub.claims import Case, Claim, Finding, Walk
    from cvarsub.display.verify.claims import Checked

_CASE_OPTIONS = ("on", "alpha", "k", "budget", "constraint")
"""Any of these makes the claims run on one case of the user's, and not on the built-in ones."""

_WALK_OPTIONS = ("incumbent", "at", "order")
"""These choose the sets with which a proof is walked."""


def configure(parser: ArgumentParser) -> None:
    """Add the command's arguments."""
    parser.add_argument(
        "claims", metavar="CLAIM", nargs="*", help="show these in full, such as prop1; or check all"
    )
    mode = parser.add_mutually_exclusive_group()
    mode.add_argument("--list", action="store_true", help="say what each claim is, and run none")
    mode.add_argument(
        "--errata", action="store_true", help="show all errata, or the named ones, and run them"
    )
    own = parser.add_argument_group("an instance of your own")
    own.add_argument("--on", metavar="SOURCE", help="a small file, or a built-in case's name")
    own.add_argument("--alpha", metavar="A", help="the risk level, such as 0.05, 1/20 or 5%%")
    own.add_argument("-k", type=int, help="at most K sets are feasible; by default any number")
    own.add_argument("--budget", metavar="B", help="the most that feasible sets may cost")
    own.add_argument("--constraint", metavar="TEXT", action="append", help="as in solve")
    proof = parser.add_argument_group("walking a proof")
    proof.add_argument(
        "--incumbent",
        "--select",
        metavar="A,B",
        action="append",
        help='the sets at which the cut is written; "" for none',
    )
    proof.add_argument(
        "--at", metavar="A,B", action="append", help="the sets at which the cut is tested"
    )
    proof.add_argument(
        "--order",
        metavar="A,B",
        action="append",
        help="the order of lifting, for eq9, prop2 and prop2-proof",
    )
    proof.add_argument(
        "--without", metavar="NAME", action="append", help="drop an assumption, and see what fails"
    )
    options.add_reading(parser)


def run(args: Namespace) -> int:
    """Check the claims, or list them, or show the errata."""
    for_checking = (*_CASE_OPTIONS, *options.READING, *_WALK_OPTIONS, "without")
    if args.list:
        _refuse(args, for_checking, reason="does not go with --list")
        return _list(args)
    if args.errata:
        _refuse(args, for_checking, reason="does not go with --errata")
        return _errata(args)
    if args.on is None:
        _refuse(args, options.READING, reason="is for a file, so it needs --on")
    return _verify(args)


# The command's three jobs.


def _list(args: Namespace) -> int:
    """Say what each claim is, without checking any."""
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.verify import records
    from cvarsub.display.verify.claims import show_list

    chosen = _named_claims(args)
    if args.json:
        options.print_json({"claims": [records.of_claim(claim) for claim in chosen]})
    else:
        show_list(Terminal(), chosen)
    return 0


def _errata(args: Namespace) -> int:
    """Run the errata's counterexamples and show them. Fail if any is no longer one."""
    from cvarsub import claims
    from cvarsub.claims.machinery.record import unfinished
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.verify import errata as view, records

    if args.claims:
        errata = [claims.erratum(name) for name in args.claims]
    else:
        errata = list(claims.all_errata())

    results: dict[claims.Erratum, view.Shown] = {}
    for erratum in errata:
        try:
            results[erratum] = erratum.run()
        except Exception as error:  # One crash must not hide the other errata.
            results[erratum] = unfinished(error)

    if args.json:
        listed = [records.of_erratum(erratum, shown) for erratum, shown in results.items()]
        options.print_json({"errata": listed})
    elif args.claims:
        view.show_each(Terminal(), results)
    else:
        view.show_all(Terminal(), results)
    all_stand = all(view.stands(shown) for shown in results.values())
    return 0 if all_stand else EXIT_FAILED


def _verify(args: Namespace) -> int:
    """Check the claims and show the findings. Fail if any verdict is not the book's."""
    chosen = _named_claims(args)
    case = _own_case(args)
    if case is not None:
        if args.claims:
            _check_that_all_take(chosen, case)
        else:
            chosen = [claim for claim in chosen if claim.takes(case)]
    # Only a claim that the user has named is walked, or loses an assumption.
    named = chosen if args.claims else []
    without = _dropped_assumptions(args, named)
    walks = _walks(args, named, case)

    results = _check(chosen, case, without, walks)
    _show(args, results, case)
    all_as_stated = all(checked.as_stated for checked in results)
    return 0 if all_as_stated else EXIT_FAILED


# Checking, and showing what was found.


def _check(
    chosen: list["Claim"],
    case: "Case | None",
    without: list[str],
    walks: dict[str, "Walk | Finding"],
) -> list["Checked"]:
    """Check each claim on the user's case, or else on the built-in ones, and count them off."""
    from cvarsub.claims import Finding, built_in_cases
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.verify.claims import Checked, counting

    cases = built_in_cases() if case is None else [case]
    results = []
    with counting(Terminal(stderr=True), len(chosen)) as announce:
        for number, claim in enumerate(chosen, start=1):
            announce(number, claim)
            walk = walks.get(claim.id)
            if isinstance(walk, Finding):  # The walk crashed, and that is the claim's finding.
                results.append(Checked(claim, walk))
            else:
                finding = claim.run(cases, without=without)
                results.append(Checked(claim, finding, walk))
    return results


def _show(args: Namespace, results: list["Checked"], case: "Case | None") -> None:
    """Print the findings: as JSON, in full if the claims were named, or else as a table."""
    from cvarsub.display.terminal import Terminal
    from cvarsub.display.verify import claims as view, records

    if args.json:
        options.print_json(records.of_run(results, case))
        return
    terminal = Terminal()
    if args.claims:
        view.show_in_full(terminal, results)
    else:
        view.show_table(terminal, results, case)
    some_have_proofs = any(checked.claim.proof for checked in results)
    if some_have_proofs and not extras.installed("prove"):
        terminal.command("", extras.missing("prove", "A proof for every size"), margin=0)


# What the arguments stand for.


def _named_claims(args: Namespace) -> list["Claim"]:
    """Return the claims that the user named, each of them once, or all if none was named."""
    from cvarsub import claims

    if not args.claims:
        return list(claims.all_claims())
    # `dict.fromkeys` drops the repeats and keeps the order.
    return [claims.claim(name) for name in dict.fromkeys(args.claims)]


def _own_case(args: Namespace) -> "Case | None":
    """Return the case that the options describe, or None if they describe none."""
    from cvarsub.claims.machinery import cases

    if not _given(args, _CASE_OPTIONS):
        return None
    source = "example" if args.on is None else args.on
    built_in_names = [case.name for case in cases.built_in_cases()]
    if source in built_in_names:
        _refuse(args, options.READING, reason=f"is for a file, and {source} is built in")
    else:
        # Reading in fractions is slow, so we first read in floats to see that the file is small.
        cases.check_size(options.load(source, args))
        source = options.load(source, args, exact=True)
    rules = args.constraint or ()
    return cases.case_from(source, args.k, args.alpha, budget=args.budget, constraints=rules)


def _check_that_all_take(named: list["Claim"], case: "Case") -> None:
    """Refuse a named claim that says nothing about the user's case."""
    for claim in named:
        if claim.takes(case):
            continue
        if claim.on == "none":
            raise InputError(f"{claim.id} takes no instance")
        raise InputError(f"{claim.id} is about coverage, and {case.name} is not of that kind")


def _dropped_assumptions(args: Namespace, named: list["Claim"]) -> list[str]:
    """Return the names in `--without`. Each must be assumed by the proof of a named claim."""
    if args.without is None:
        return []
    assumed = []
    for claim in named:
        if claim.proof:
            assumed += [law.name for law in claim.proof.assumes]
    if not assumed:
        raise InputError("--without needs a claim that has a proof, such as prop1")

    # The option may be given several times, each time with several names.
    dropped = [name.strip() for name in ",".join(args.without).split(",")]
    for name in dropped:
        if name not in assumed:
            listed = ", ".join(dict.fromkeys(assumed))
            raise InputError(f"the proof does not assume {name!r}; it assumes {listed}")
    extras.require("prove", "--without")
    return dropped


def _walks(
    args: Namespace, named: list["Claim"], case: "Case | None"
) -> dict[str, "Walk | Finding"]:
    """Walk the proof of each named claim that has a walk, and return the walks by the claims' ids.

    A walk that crashes is replaced by the finding that it did not finish.
    """
    from cvarsub.claims import walks
    from cvarsub.claims.machinery import cases
    from cvarsub.claims.machinery.record import unfinished

    walkable = [claim.id for claim in named if claim.id in walks.WALKS]
    if not walkable:
        reason = f"needs a claim with a proof to walk: {', '.join(walks.WALKS)}"
        _refuse(args, _WALK_OPTIONS, reason=reason)
    if not any(claim_id in walks.LIFTED for claim_id in walkable):
        _refuse(args, ["order"], reason=f"is for {', '.join(walks.LIFTED)}")

    walked_on = cases.running_example() if case is None else case
    choices = {}
    for option in _given(args, _WALK_OPTIONS):
        choices[option] = options.set_names(getattr(args, option), walked_on.instance)

    made: dict[str, Walk | Finding] = {}
    for claim_id in walkable:
        try:
            made[claim_id] = walks.walk(claim_id, case, **choices)
        except InputError:
            raise  # The user's choice of sets is at fault, and the claim is not.
        except Exception as error:
            made[claim_id] = unfinished(error)
    return made


def _given(args: Namespace, names: Iterable[str]) -> list[str]:
    """Return those of the named options that the user gave."""
    return [name for name in names if getattr(args, name) is not None]


def _refuse(args: Namespace, names: Iterable[str], reason: str) -> None:
    """Raise an error if the user gave any of the named options. `reason` ends its sentence."""
    given = _given(args, names)
    if given:
        flag = "-k" if given[0] == "k" else f"--{given[0]}"
        raise InputError(f"{flag} {reason}")
