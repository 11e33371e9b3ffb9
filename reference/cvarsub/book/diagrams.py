"""Draw the two diagrams that the chapters return to: the row of nights, and the ceilings.

Each public function returns text or HTML for a frame of a figure. The HTML has only class names,
and chapters/assets/explorable.css gives them their colours.
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from html import escape

from cvarsub.inputs.instance import Instance
from cvarsub.inputs.numerals import show
from cvarsub.paper import risk
from cvarsub.paper.arithmetic import Number
from cvarsub.paper.cuts import Cut
from cvarsub.paper.problem import Selection

# The plot of `nights`, in the units of its SVG, where y grows downward. They were chosen by eye.
_LEFT = 36
_WIDTH = 280
_ZERO = 150  # the y of the reward 0
_HEIGHT = 132
_FOOT = _ZERO + 3  # a block starts a little lower, so that a reward of 0 still shows
_LINE_HEIGHT = 14
_TO_BASELINE = 4  # text that is set this far below a level looks centred on it


def decimal(number: Number) -> str:
    """Write a number to two places. A half rounds up, as at school, so 9/8 is 1.13."""
    hundredths = math.floor(100 * number + 0.5)
    return f"{hundredths / 100:.2f}"


def says(text: str) -> str:
    """Give a frame its message in words. A screen reader speaks it when the frame changes."""
    return f'<p class="says">{escape(text)}</p>'


def called(instance: Instance, selection: Selection) -> str:
    """Name the members of a selection, or say "nothing" if it is empty."""
    if not selection:
        return "nothing"
    return ", ".join(instance.named(selection))


def inequality(instance: Instance, cut: Cut, left: str = "ψ") -> str:
    """Write out a cut, with its terms in the cut's own order and `left` as its left side."""
    terms = []
    for j, coefficient in cut.coefficients.items():
        name = escape(instance.names[j])
        terms.append(f"<span>+ {show(coefficient)} <i>x</i><sub>{name}</sub></span>")
    return f'<p class="inequality">{escape(left)} ≤ {show(cut.constant)} {" ".join(terms)}</p>'


@dataclass(frozen=True)
class _Plot:
    """Turns a share of the nights into an x, and a reward from 0 to `top` into a y."""

    top: int

    def x(self, share: Number) -> float:
        return round(_LEFT + _WIDTH * float(share), 1)

    def y(self, reward: Number) -> float:
        return round(_ZERO - _HEIGHT * float(reward) / self.top, 1)

    def block(self, kind: str, start: Number, end: Number, reward: Number) -> str:
        """Draw the nights from the share `start` to the share `end`, as high as their reward."""
        outline = f"M{self.x(start)} {_FOOT}V{self.y(reward)}H{self.x(end)}V{_FOOT}z"
        return f'<path class="{kind}" d="{outline}"/>'


def nights(z: risk.Distribution, alpha: Number, top: int, marks: Sequence[str] = ()) -> str:
    """Draw all outcomes in a row, worst first, each as high as its reward. The α-tail is red.

    The axis of rewards ends at `top`. `marks` may name `VaR`, `CVaR` and `mean`, to draw them too.
    """
    plot = _Plot(top)
    shapes = _blocks(plot, z, alpha) + _axes(plot) + _levels(plot, z, alpha, marks)
    label = "; ".join(f"reward {show(reward)} with probability {show(p)}" for reward, p in z)
    return f'<svg viewBox="0 -16 400 210" role="img" aria-label="{label}">{"".join(shapes)}</svg>'


def _blocks(plot: _Plot, z: risk.Distribution, alpha: Number) -> list[str]:
    """Draw a block for each reward, and paint over the part of it that lies in the tail."""
    shapes = []
    start = 0.0
    for reward, probability in z:
        end = start + float(probability)
        shapes.append(plot.block("rest", start, end, reward))
        if start < alpha:
            shapes.append(plot.block("tail", start, min(end, alpha), reward))
        start = end
    return shapes


def _axes(plot: _Plot) -> list[str]:
    """Write the numbers and the titles along both axes."""
    texts = []
    for reward in range(plot.top + 1):
        texts.append(f'<text x="24" y="{plot.y(reward) + _TO_BASELINE}">{reward}</text>')
    for percent in (0, 25, 50, 75, 100):
        texts.append(f'<text x="{plot.x(percent / 100)}" y="170">{percent} %</text>')
    texts.append('<text x="176" y="188">the nights, from worst to best</text>')
    texts.append('<text transform="translate(10 84)rotate(-90)">villages warned</text>')
    return texts


def _levels(plot: _Plot, z: risk.Distribution, alpha: Number, marks: Sequence[str]) -> list[str]:
    """Draw a labelled line for each mark. VaR also gets a dot, where the tail ends."""
    values = {"CVaR": risk.cvar(z, alpha), "mean": risk.mean(z), "VaR": risk.lower_var(z, alpha)}
    shapes = []
    label_y = math.inf
    for name in sorted(marks, key=lambda mark: values[mark]):
        y = plot.y(values[name])
        # A label moves up from its line if it would hide the label below it.
        label_y = min(y + _TO_BASELINE, label_y - _LINE_HEIGHT)
        label = f"{name} {decimal(values[name])}"
        shapes.append(f'<path class="level {name}" d="M{_LEFT} {y}H320"/>')
        shapes.append(f'<text class="name" x="324" y="{label_y}">{label}</text>')
    if "VaR" in marks:
        shapes.append(f'<circle cx="{plot.x(alpha)}" cy="{plot.y(values["VaR"])}" r="4"/>')
    return shapes


def ceilings(
    instance: Instance,
    selections: Iterable[Selection],
    truth: Callable[[Selection], Number],
    ceiling: Callable[[Selection], Number | None],
    top: int,
    what: str = "CVaR",
) -> str:
    """Draw a bar for each selection's true value, and show how far its ceiling is from that.

    A selection whose ceiling is None is greyed out. The scale ends at `top`, and a longer bar
    fades at the edge. `what` is the heading over the true values.
    """
    rows = [f"<b></b><b></b><b>{escape(what)}</b><b>ceiling</b>"]
    for selection in selections:
        value = truth(selection)
        roof = ceiling(selection)
        rows.append(
            f"<span>{escape(called(instance, selection))}</span>"
            f"<div>{_track(value, roof, top)}</div>"
            f"<span>{decimal(value)}</span>"
            f"<span>{_roof_in_figures(value, roof)}</span>"
        )
    ticks = "".join(f"<span>{tick}</span>" for tick in range(top + 1))
    return f'<div class="bars">{"".join(rows)}<b></b><div class="scale">{ticks}</div></div>'


def _track(value: Number, roof: Number | None, top: int) -> str:
    """Draw one selection: its value, the gap between that and its ceiling, and the ceiling."""
    if roof is None:
        return _bar("absent", 0, value, top)
    track = _bar("truth", 0, value, top)
    if roof < value:
        track += _bar("through", roof, value, top)
    else:
        track += _bar("room", value, roof, top)
    if roof <= top:
        track += _bar("roof", roof, roof, top)
    return track


def _bar(kind: str, start: Number, end: Number, top: int) -> str:
    """Draw the stretch from `start` to `end`, on a scale from 0 to `top`."""

    def percent(value: Number) -> float:
        return round(100 * min(float(value) / top, 1), 1)

    if end > top:
        kind += " off"
    return f'<i class="{kind}" style="left:{percent(start)}%;right:{100 - percent(end):.1f}%"></i>'


def _roof_in_figures(value: Number, roof: Number | None) -> str:
    """Write the height of a ceiling, with a cross if the true value breaks through it."""
    if roof is None:
        return ""
    if roof < value:
        return f"{decimal(roof)} ✗"
    return decimal(roof)
