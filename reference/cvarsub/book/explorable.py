"""Make figures that move when the reader uses their controls.

A *frame* is the figure's HTML for one setting of the controls. Python draws every frame as the
book is built, and chapters/assets/explorable.js only shows the right one. It finds that frame by
its *key*, which lists the state of each control with commas between: the position of the chosen
option for a menu or a slider, and 0 or 1 for each tick box.

On paper nothing moves. There the figure gives way to a still of one frame, which names its setting.
"""

import json
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from itertools import product
from typing import Any

from cvarsub.book.stash import raw
from cvarsub.display.figures import canvas

COLOURS = f'style="{canvas.css_colours()}"'
"""This attribute gives a figure's outermost element the colours that its style sheet uses."""


@dataclass(frozen=True)
class Menu:
    """Lets the reader choose one option, which at first is `start`.

    `options` maps the text that the reader sees to the value that the frame is given.
    `printed` is the option to show on paper, if that should not be `start`.
    """

    label: str
    options: Mapping[str, Any]
    start: str
    printed: str | None = None

    def states(self) -> dict[str, Any]:
        """Map the key of each setting to the value that the frame is given."""
        return {str(position): value for position, value in enumerate(self.options.values())}

    def first(self) -> str:
        """Return the key of the setting that the page opens with."""
        return str(list(self.options).index(self.start))

    def on_paper(self) -> tuple[str, Any]:
        """Return the setting that is printed: in words, and as the value for the frame."""
        text = self.printed or self.start
        return f"{self.label}: {text}.", self.options[text]

    def html(self) -> str:
        """Draw the control."""
        options = ""
        for position, text in enumerate(self.options):
            selected = " selected" if text == self.start else ""
            options += f'<option value="{position}"{selected}>{escape(text)}</option>'
        return f"<label>{escape(self.label)} <select>{options}</select></label>"


class Slider(Menu):
    """Lets the reader choose one of several options that lie in a row."""

    def html(self) -> str:
        """Draw the control, with the text of the chosen option beside it."""
        texts = escape(json.dumps(list(self.options)))
        last = len(self.options) - 1
        return (
            f'<label class="slider">{escape(self.label)} <input type="range" max="{last}" '
            f'value="{self.first()}" data-texts="{texts}"><span>{escape(self.start)}</span></label>'
        )


@dataclass(frozen=True)
class Ticks:
    """Lets the reader tick any of the names. The frame is given the set of their positions."""

    label: str
    names: Sequence[str]
    start: Iterable[str]

    def states(self) -> dict[str, Any]:
        """Map the key of each setting to the value that the frame is given."""
        states = {}
        for bits in product("01", repeat=len(self.names)):
            ticked = frozenset(j for j, bit in enumerate(bits) if bit == "1")
            states[",".join(bits)] = ticked
        return states

    def first(self) -> str:
        """Return the key of the setting that the page opens with."""
        bits = ["1" if name in self.start else "0" for name in self.names]
        return ",".join(bits)

    def on_paper(self) -> tuple[str, Any]:
        """Return the setting that is printed: in words, and as the value for the frame."""
        names = ", ".join(self.start) or "nothing"
        return f"{self.label} {names}.", self.states()[self.first()]

    def html(self) -> str:
        """Draw the control."""
        boxes = ""
        for name in self.names:
            checked = " checked" if name in self.start else ""
            boxes += f'<label><input type="checkbox"{checked}> {escape(name)}</label>'
        return f"<fieldset><legend>{escape(self.label)}</legend>{boxes}</fieldset>"


def explorable(
    name: str, frame: Callable[..., str], controls: Sequence[Menu | Ticks], caption: str
) -> str:
    """Make a figure with controls. `frame` takes a value from each control, and returns HTML."""
    frames = _all_frames(frame, controls)
    first_key = ",".join(control.first() for control in controls)
    form = "".join(control.html() for control in controls)
    # A "</script>" in a frame would end the script early, so every "<" is written as an escape.
    data = json.dumps(frames, ensure_ascii=False).replace("<", "\\u003c")
    figure = (
        f'<div class="diagram on-screen" data-explorable="{escape(name)}" {COLOURS}>'
        f'<form autocomplete="off" hidden>{form}</form>'
        f'<div class="frame">{frames[first_key]}</div>'
        '<p class="spoken" role="status"></p>'
        f'<script type="application/json">{data}</script></div>'
    )
    return captioned(figure + _paper_still(frame, controls), caption)


def _paper_still(frame: Callable[..., str], controls: Sequence[Menu | Ticks]) -> str:
    """Draw the frame that is printed, under a line that names its setting."""
    settings = [control.on_paper() for control in controls]
    named = " ".join(words for words, _ in settings)
    values = [value for _, value in settings]
    heading = f'<p class="setting">{escape(named)}</p>'
    return f'<div class="diagram on-paper" {COLOURS}>{heading}{frame(*values)}</div>'


def _all_frames(frame: Callable[..., str], controls: Sequence[Menu | Ticks]) -> dict[str, str]:
    """Draw the frame for every setting of the controls, and file it under its key."""
    states = [control.states().items() for control in controls]
    frames = {}
    for setting in product(*states):
        keys = [key for key, _ in setting]
        values = [value for _, value in setting]
        frames[",".join(keys)] = frame(*values)
    return frames


def still(frame: str, caption: str) -> str:
    """Make a figure of one frame, with no controls."""
    return captioned(f'<div class="diagram" {COLOURS}>{frame}</div>', caption)


def captioned(figure: str, caption: str) -> str:
    """Return Markdown that shows a figure's HTML, with its caption under it."""
    return f"\n{raw(figure)}\n\n{caption}\n{{.caption}}\n"
