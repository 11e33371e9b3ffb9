"""Lay out the game in which the reader plays the master.

`game_rules` works out the numbers, and they go into the page as JSON. chapters/assets/game.js
keeps the reader's moves, and takes the lowest ceiling over each pair. Until that script has run,
and on paper, the page shows a still of one opening move instead.
"""

import json
from collections.abc import Sequence
from dataclasses import asdict
from itertools import combinations
from typing import Any

from cvarsub.book.diagrams import called, decimal, inequality
from cvarsub.book.explorable import COLOURS, captioned
from cvarsub.book.figures import game_rules as rules, valley
from cvarsub.book.figures.game_rules import FIRST_CEILING, PAIRS, VALLEY
from cvarsub.display.words import count
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.problem import Selection

TOP = 4
"""The scale of the bars ends here, at the number of villages."""


def master_game(kinds: Sequence[str], opening: Sequence[str], caption: str) -> str:
    """Make the game, with these kinds of cut, which are keys of `game_rules.KINDS`.

    The still shows the last kind, made at the pair of sites that `opening` names.
    """
    # A "</script>" in the data would end the script early, so every "<" is written as an escape.
    data = json.dumps(_data(kinds), ensure_ascii=False).replace("<", "\\u003c")
    figure = (
        f'<div class="diagram game" data-explorable="master" {COLOURS}>'
        f"{_board(kinds)}{_still(kinds[-1], VALLEY.selection(opening))}"
        f'<script type="application/json">{data}</script></div>'
    )
    return captioned(figure, caption)


def _data(kinds: Sequence[str]) -> dict[str, Any]:
    """Return all that the script needs. It finds an effort by the kinds, with commas between."""
    efforts = {}
    for size in range(1, len(kinds) + 1):
        for used in combinations(kinds, size):
            efforts[",".join(used)] = asdict(rules.effort_of_algorithm_1(used))
    return {
        "names": VALLEY.names,
        "firstCeiling": _number(FIRST_CEILING),
        "costs": {kind: rules.questions_of(kind) for kind in kinds},
        "pairs": [_pair(pair, kinds) for pair in PAIRS],
        "efforts": efforts,
    }


def _pair(pair: Selection, kinds: Sequence[str]) -> dict[str, Any]:
    """Return a pair's score, and each cut that can be made there, with its ten ceilings."""
    cuts = {}
    for kind in kinds:
        cut = rules.make_cut(kind, pair)
        ceilings = [_number(cut.at(other)) for other in PAIRS]
        cuts[kind] = {"html": _written(kind, pair), "ceilings": ceilings}
    return {
        "sites": sorted(pair),
        "name": " and ".join(VALLEY.named(pair)),
        "score": _number(rules.score(pair)),
        "cuts": cuts,
    }


def _written(kind: str, pair: Selection) -> str:
    """Write out a cut. The score alone has no inequality worth reading."""
    if rules.KINDS[kind] is rules.score_alone:
        return ""
    return inequality(VALLEY, rules.make_cut(kind, pair), left="CVaR")


def _number(number: Number) -> dict[str, Any]:
    """Return a number as a float to compare, as text to print, and as the width of its bar."""
    return {"value": float(number), "text": decimal(number), "width": _width(number)}


def _width(number: Number) -> str:
    return f"{100 * float(number) / TOP:.2f}%"


def _board(kinds: Sequence[str]) -> str:
    """Lay out the game before its first move. The script fills in the words."""
    cut_buttons = ""
    for kind in kinds:
        cost = count(rules.questions_of(kind), "question")
        cut_buttons += f'<button data-cut="{kind}">{kind} <small>{cost}</small></button>'
    rows = [_row(pair, FIRST_CEILING) for pair in PAIRS]
    return (
        '<div class="board" hidden><div class="play">'
        f'<div class="map">{valley.draw_valley()}{_site_buttons()}</div>'
        '<p class="says" role="status" tabindex="-1"></p>'
        f'<div class="moves"><button class="ask">Ask the oracle</button>{cut_buttons}</div></div>'
        f'<div class="race">{_table(rows)}<div class="written"></div></div>'
        '<div class="foot"><span class="tally"></span>'
        '<button class="undo">Undo</button><button class="again">Start again</button></div></div>'
    )


def _site_buttons() -> str:
    """Lay a clear button over each site of the map."""
    buttons = ""
    for j, name in enumerate(VALLEY.names):
        x, y = valley.PLACES[name]
        place = f"left:{x / valley.WIDTH:.1%};top:{y / valley.HEIGHT:.1%}"
        buttons += f'<button data-site="{j}" aria-label="{name}" style="{place}"></button>'
    return buttons


def _still(kind: str, pick: Selection) -> str:
    """Show the game after one move: the pick has been scored, and a cut has been made there."""
    cut = rules.make_cut(kind, pick)
    best = rules.score(pick)
    rows = []
    for pair in PAIRS:
        ceiling = min(FIRST_CEILING, cut.at(pair))
        rows.append(_row(pair, ceiling, best if pair == pick else None))
    names = VALLEY.named(pick)
    words = (
        f"One move of the game. {' and '.join(names)} score {decimal(best)}, which is LB. "
        f"Every ceiling stood at {decimal(FIRST_CEILING)}. The hatching shows what the cut "
        f"“{kind}” has taken away."
    )
    return (
        f'<div class="opening" style="--lb:{_width(best)}">'
        f'<div class="play">{valley.draw_valley(names)}<p class="setting">{words}</p></div>'
        f'<div class="race">{_table(rows)}{_written(kind, pick)}</div></div>'
    )


def _table(rows: Sequence[str]) -> str:
    """Put the rows under their headings. A scale stands over the bars."""
    scale = "".join(f"<span>{tick}</span>" for tick in range(TOP + 1))
    headings = (
        f'<th>Pair</th><td aria-hidden="true"><div class="ticks">{scale}</div></td>'
        "<th>score</th><th>ceiling</th>"
    )
    body = "".join(rows)
    return f'<table class="pairs"><thead><tr>{headings}</tr></thead><tbody>{body}</tbody></table>'


def _row(pair: Selection, ceiling: Number, score: Number | None = None) -> str:
    """Draw one pair's bars and numbers. `score` is None until the oracle has been asked."""
    score_text = "" if score is None else decimal(score)  # On the screen, game.js writes "?".
    bars = (
        f'<i class="fallen" style="width:{_width(FIRST_CEILING)}"></i>'
        f'<i class="hope" style="width:{_width(ceiling)}"></i>'
        f'<i class="truth" style="width:{_width(score or 0)}"></i><i class="lb"></i>'
    )
    return (
        f'<tr><th scope="row">{called(VALLEY, pair)}</th>'
        f'<td aria-hidden="true"><div class="lane">{bars}</div></td>'
        f'<td class="score">{score_text}</td><td class="ceiling">{decimal(ceiling)}</td></tr>'
    )
