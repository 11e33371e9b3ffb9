"""Branch and bound in the valley, stage by stage, for the figure of the chapter on that method.

The root splits into a group for each site, and each of those into pairs. Every ceiling comes from
the tail cut, made at the sites that the group has fixed.
"""

from dataclasses import dataclass, replace
from html import escape
from typing import Literal

from cvarsub import api
from cvarsub.beyond.tail_cut import tail_cut
from cvarsub.book.diagrams import decimal
from cvarsub.inputs.example import example
from cvarsub.paper.arithmetic import Number

ROW_HEIGHT = 21
"""This and the next three are in the units of the drawing, which is 400 wide."""
BARS_START = 128
BAR_PER_VILLAGE = 42
TOP = 22

_COLOURS = {"waiting": "var(--ceiling)", "split": "none", "scored": "var(--true)"}


@dataclass(frozen=True)
class Group:
    """A node of the tree below the root."""

    sites: tuple[int, ...]
    """The sites that it has fixed, in the order in which they were chosen."""
    value: Number
    """Its ceiling, or its CVaR once it is scored."""
    state: Literal["waiting", "split", "scored", "dropped"] = "waiting"


@dataclass(frozen=True)
class Stage:
    """The tree at one moment. `best` is LB, and `words` say what has just happened."""

    groups: tuple[Group, ...]
    best: Number
    words: str


class _Search:
    """Runs the search, and keeps a stage after each step."""

    def __init__(self) -> None:
        self.valley = example()
        greedy = api.solve(self.valley, method="greedy", exact=True)
        assert greedy.cvar is not None
        self.best: Number = greedy.cvar
        self.groups: dict[tuple[int, ...], Group] = {}
        self.stages: list[Stage] = []

    def run(self) -> list[Stage]:
        """Go through the groups from the highest ceiling down."""
        alone = tail_cut(self.valley.oracle, frozenset(), self.valley.alpha).coefficients
        ranked = sorted(alone, key=alone.__getitem__, reverse=True)
        for place, site in enumerate(ranked):
            with_the_next = ranked[place : place + 2]
            self.groups[(site,)] = Group((site,), sum(alone[j] for j in with_the_next))
        self._keep("The root splits into five groups. LB is the score of Mill and Peak.")
        self._drop()
        for place, site in enumerate(ranked):
            if self.groups[(site,)].state == "waiting":
                self._split(site, free=ranked[place + 1 :])
        return self.stages

    def _split(self, site: int, free: list[int]) -> None:
        """Split a site's group into pairs, and score those that are not dropped."""
        cut = tail_cut(self.valley.oracle, frozenset({site}), self.valley.alpha)
        self.groups[(site,)] = replace(self.groups[(site,)], state="split")
        pairs = [(site, partner) for partner in free]
        for pair in pairs:
            self.groups[pair] = Group(pair, cut.at(frozenset(pair)))
        self._keep(f"{self.valley.names[site]}'s group splits into pairs, under a closer ceiling.")
        self._drop()
        for pair in pairs:
            if self.groups[pair].state == "waiting":
                cvar = self._cvar(pair)
                self.groups[pair] = Group(pair, cvar, "scored")
                self.best = max(self.best, cvar)
                names = " and ".join(self.valley.names[j] for j in pair)
                self._keep(f"{names} score {decimal(cvar)}.")
                self._drop()

    def _drop(self) -> None:
        """Drop each waiting group whose ceiling does not beat LB."""
        waiting = [group for group in self.groups.values() if group.state == "waiting"]
        beaten = [group for group in waiting if group.value <= self.best]
        for group in beaten:
            self.groups[group.sites] = replace(group, state="dropped")
        if beaten and len(beaten) == len(waiting):
            self._keep("The last ceiling does not beat LB either. The proof is complete.")
        elif beaten:
            self._keep("Ceilings that do not beat LB are dropped.")

    def _cvar(self, sites: tuple[int, ...]) -> Number:
        return self.valley.oracle.cvar(frozenset(sites), self.valley.alpha)

    def _keep(self, words: str) -> None:
        self.stages.append(Stage(tuple(self.groups.values()), self.best, words))


def valley_search() -> list[Stage]:
    """Return the stages of branch and bound in the valley."""
    return _Search().run()


def draw_tree(stage: Stage, last: Stage) -> str:
    """Draw a stage as SVG. Each group has the row that it has in the `last`, so that none jumps."""
    rows = []
    for parent in last.groups:
        if len(parent.sites) == 1:
            rows += [group.sites for group in last.groups if group.sites[0] == parent.sites[0]]
    parts = [_draw_group(group, rows.index(group.sites)) for group in stage.groups]

    height = TOP + ROW_HEIGHT * len(rows)
    x = BARS_START + BAR_PER_VILLAGE * float(stage.best)
    parts.append(f'<path class="level best" d="M{x:.1f} {TOP - 5}V{height}"/>')
    parts.append(f'<text x="{x:.1f}" y="12">LB {decimal(stage.best)}</text>')
    label = escape(stage.words)
    return f'<svg viewBox="0 0 400 {height}" role="img" aria-label="{label}">{"".join(parts)}</svg>'


def _draw_group(group: Group, row: int) -> str:
    """Draw one row: the group's name, its bar, its number and its state."""
    y = TOP + ROW_HEIGHT * row
    name = example().names[group.sites[-1]]
    label = f"{name}'s group" if len(group.sites) == 1 else f"└ with {name}"
    indent = 14 * (len(group.sites) - 1)
    width = BAR_PER_VILLAGE * float(group.value)
    colour = _COLOURS.get(group.state, "#8886")
    return (
        f'<text class="name" x="{indent}" y="{y + 12}">{escape(label)}</text>'
        f'<rect x="{BARS_START}" y="{y + 1}" width="{width:.1f}" height="14" fill="{colour}" '
        'stroke="#8888"/>'
        f'<text class="name" x="304" y="{y + 12}">{decimal(group.value)} {group.state}</text>'
    )
