"""Mutation testing: plant each mutant in turn, and see whether a claim or a test objects.

    pip install -e ".[mutate]"
    python tests/mutation/run.py [NAME...]
    python tests/mutation/run.py --pruning --sample 300

It exits with 1 if a mutant survives that equivalent.toml does not explain, or if that file
explains one that is gone. It needs `fork`, so on Windows run it under WSL.

mutmut makes the mutants. Its own runner starts pytest again for each, and picks tests by function.
Here everything is loaded once, and a mutant meets only the checks that reach its line, the
likeliest first, until one fails.
"""

import argparse
import contextlib
import gc
import json
import os
import pkgutil
import random
import resource
import signal
import sys
import tempfile
import time
import tomllib
from collections import Counter, defaultdict
from dataclasses import replace
from functools import partial
from itertools import islice, product
from pathlib import Path

import coverage
import highspy  # noqa: F401  # once here, and not again for each mutant
import pulp  # noqa: F401
import pytest
from _pytest.runner import runtestprotocol
from mutants import changes, mutants, path_of

from cvarsub import claims, paper, solvers
from cvarsub.claims.beyond import audit

HERE = Path(__file__).resolve().parent
MODULES = [
    *(f"paper.{module.name}" for module in pkgutil.iter_modules(paper.__path__)),
    *(f"solvers.{module.name}" for module in pkgutil.iter_modules(solvers.__path__)),
    *("beyond.tail_cut", "beyond.batched", "beyond.fast_lifting"),
]
TESTS = ["paper", "solvers", "beyond"]
PRUNING = tomllib.loads((HERE / "pruning.toml").read_text("utf-8"))
"""What takes the place of those two with --pruning."""
SEEDS = 5
"""How many seeds of a seeded test are used."""
PATIENCE = 10
"""Seconds, on top of 50 times its usual cost, after which a check counts as hung."""


def cpu():
    """Seconds used by this process, and by those that it has waited for."""
    return time.process_time() + sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])


def forked(job):
    """What `job` yields in a process of its own, and that process's exit code."""
    with tempfile.TemporaryFile("w+") as said, tempfile.TemporaryDirectory() as folder:
        if not (pid := os.fork()):
            try:
                os.setpgid(0, 0)
                os.chdir(folder)
                tempfile.tempdir = folder
                resource.setrlimit(resource.RLIMIT_DATA, (2**31, 2**31))
                for stream in (0, 1, 2):
                    os.dup2(os.open(os.devnull, os.O_RDWR), stream)
                for answer in job():
                    print(json.dumps(answer), file=said, flush=True)
                os._exit(0)
            finally:
                os._exit(1)
        try:
            status = os.waitstatus_to_exitcode(os.waitpid(pid, 0)[1])
        finally:
            with contextlib.suppress(OSError):
                os.killpg(pid, signal.SIGKILL)  # a solver that a mutant left running
        said.seek(0)
        return [json.loads(line) for line in said], status


def survey(checks, modules):
    """With no mutant: each check's CPU time, and the lines that it reaches."""
    for name, passes in checks.items():
        watch = coverage.Coverage(data_file=None, include=[*map(path_of, modules)])
        start = cpu()
        watch.start()
        passed = passes()
        watch.stop()
        seconds, data = cpu() - start, watch.get_data()
        yield name, passed, seconds, {m: data.lines(path_of(m)) or [] for m in modules}


def trial(mutant, checks, costs, budget):
    """Name each check before it runs, and None if all have passed."""
    mutant.plant()
    for name, passes in checks.items():
        if cpu() > budget:
            break
        yield name
        signal.setitimer(signal.ITIMER_PROF, 1 + 5 * costs[name])
        signal.setitimer(signal.ITIMER_REAL, PATIENCE + 50 * costs[name])
        if not passes():
            return
    yield None


def likeliest_first(names, costs, record):
    """By cost per kill, going by how often each check has killed, and missed, near here."""
    cases, price = Counter(), {}
    for name in sorted(names, key=costs.get):
        cases[test := name.partition("[")[0]] += 1  # a test's further cases seldom add much
        chance = (record[name, True] + 0.2 / cases[test]) / (record[name, False] + 2)
        price[name] = (costs[name] + 0.005) / chance
    return sorted(price, key=price.get)


def equivalents():
    entries = tomllib.loads((HERE / "equivalent.toml").read_text("utf-8"))
    return {(place, line) for place in entries for e in entries[place] for line in e["mutants"]}


def hunt(checks, args):
    def wanted(place):
        if args.pruning and place.endswith(tuple(PRUNING["left_out"])):
            return False
        module_is_in = place.startswith(tuple(f"{module}." for module in modules))
        return module_is_in and any(name in place for name in args.names or [""])

    modules = PRUNING["modules"] if args.pruning else MODULES
    population = [change for module in modules for change in changes(module, wanted)]
    if args.sample:  # A larger sample begins with the smaller one.
        print(f"A sample of {args.sample} mutants, from {len(population)} changes.", flush=True)
        random.Random(0).shuffle(population)

    gc.freeze()  # else each fork copies all that the collector looks at
    surveyed, status = forked(partial(survey, checks, modules))
    if broken := [name for name, passed, *_ in surveyed if not passed] or status:
        pytest.exit(f"these fail with no mutant: {broken}")
    costs, reaching = {}, defaultdict(set)
    for name, _, seconds, lines in surveyed:
        costs[name] = seconds
        for place in ((module, line) for module in lines for line in lines[module]):
            reaching[place].add(name)

    killers = json.loads(args.memory.read_text()) if args.memory and args.memory.exists() else {}
    known, tally, record, seen = equivalents(), Counter(), defaultdict(Counter), set()
    for mutant in islice(mutants(population), args.sample):
        seen.add((mutant.place, mutant.after))
        if (mutant.place, mutant.after) in known:
            tally["equivalent"] += 1
            continue
        key = f"{mutant.place}: {mutant.after}"
        if args.survivors and killers.get(key):
            continue
        names = set().union(*(reaching[mutant.module, line] for line in mutant.lines))
        names = likeliest_first(names, costs, record[mutant.module] + record[mutant.place])
        names.sort(key=lambda name: name != killers.get(key))
        chosen = {name: checks[name] for name in names}
        said, status = forked(partial(trial, mutant, chosen, costs, args.budget))
        if not said:
            pytest.exit(f"cannot plant {mutant.place}: {mutant.after}")
        *passed, killer = said
        late = -status in (signal.SIGPROF, signal.SIGALRM)
        fate = "survived" if killer is None else "timed out" if late else "killed"
        tally[fate] += 1
        if fate != "killed":
            print(f"{mutant.place} {fate}\n  - {mutant.before}\n  + {mutant.after}", flush=True)
        if killer is not None:
            for scope in (mutant.module, mutant.place):
                record[scope].update([(killer, True), *((name, False) for name in passed)])
        killers[key] = killer
        if args.memory:
            args.memory.write_text(json.dumps(killers))
    stale = sorted(key for key in known - seen if wanted(key[0]) and not args.sample)
    for place, line in stale:
        print(f"equivalent.toml has a mutant that is gone, in {place}: {line}")
    caught, real = tally["killed"] + tally["timed out"], tally.total() - tally["equivalent"]
    print(f"{tally.total()} mutants:", ", ".join(f"{n} {what}" for what, n in tally.items()))
    print(f"Score: {caught} of {real}, in {cpu():.0f} CPU seconds.")
    return bool(tally["survived"] or stale)


def claim_holds(claim):
    return replace(claim, proof=None).run().verdict == claim.stated  # z3 does not see the code


def audit_passes(name, reward, seed):
    return all(auditor.fault is None for _, auditor in audit.runs(name, reward, seed))


def claim_checks(pruning):
    """The claims. The audit is cut into its problems, so that the likeliest can come first."""
    checks = {}
    for claim in claims.all_claims():
        relevant = not pruning or claim.id.startswith(tuple(PRUNING["claims"]))
        if relevant and not claim.id.startswith("audit-"):
            checks[claim.id] = partial(claim_holds, claim)
    for name, subject in audit.SUBJECTS.items() if pruning else ():
        for reward, seed in product(subject.rewards, audit.SHORT_RUN):
            check = partial(audit_passes, name, reward, seed)
            checks[f"audit-{name} {reward.__name__}[{seed}]"] = check
    return checks


def item_passes(item):
    return not any(report.failed for report in runtestprotocol(item, log=False))


def seed_of(item):
    return item.callspec.params.get("seed", 0) if hasattr(item, "callspec") else 0


class Collect:
    """A pytest plugin that takes the tests that were collected, and runs them in its own way."""

    def __init__(self, args):
        self.args = args

    def pytest_runtestloop(self, session):
        checks = claim_checks(self.args.pruning)
        if not self.args.claims:
            items = [item for item in session.items if seed_of(item) < SEEDS]
            checks |= {item.nodeid: partial(item_passes, item) for item in items}
        session.testsfailed += hunt(checks, self.args)
        return True


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("names", metavar="NAME", nargs="*", help="only here, such as paper.risk")
    parser.add_argument("--pruning", action="store_true", help="the fast methods, and not paper/")
    parser.add_argument("--sample", type=int, metavar="N", help="only N mutants, drawn with a seed")
    parser.add_argument("--claims", action="store_true", help="no tests: what `verify` alone sees")
    parser.add_argument(
        "--budget", type=float, default=float("inf"), help="give up after so many CPU seconds"
    )
    parser.add_argument("--memory", type=Path, help="a file that keeps what killed each mutant")
    parser.add_argument("--survivors", action="store_true", help="skip those that --memory has")
    options = ["-qqq", "--capture=no", "--tb=no", "--assert=plain", "-p", "no:cacheprovider"]
    args = parser.parse_args()
    tests = [str(HERE.parent / path) for path in (PRUNING["tests"] if args.pruning else TESTS)]
    sys.exit(pytest.main([*options, *tests], [Collect(args)]))
