"""Draw how the time to prove an optimum grows with n and with k.

A `Run` is one method on one problem, and a `Record` holds all the runs of one benchmark. Here n is
the number of sets (the book's sites), of which k may be chosen. A *projected* time is estimated
from the first seconds of an enumeration.
"""

from typing import TYPE_CHECKING

from cvarsub.display.figures import canvas
from cvarsub.experiments.bench.record import Record, Run

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

_LOOKS = {
    "search": (canvas.TRUE, "o"),
    "enumerate": (canvas.GREY, "s"),
    "tree+tail": (canvas.CUTS["tail"].colour, "D"),
    "tree": (canvas.CUTS["both"].colour, "v"),
}
"""The colour and the marker of each method that is drawn. A tree has those of its cuts."""


def growth_figure(record: Record) -> "Figure":
    """Draw a panel for the series in which n grows, and one for that in which k grows."""
    series = {}
    for growing in "n", "k":
        runs = [run for run in record.runs if run.part == f"growth-{growing}"]
        if runs:
            series[growing] = runs
    with canvas.figure(height=4.0) as figure:
        # With squeeze=False we get a list of rows even for a single panel, and we take the one row.
        panels = figure.subplots(nrows=1, ncols=len(series), sharey=True, squeeze=False)[0]
        methods: set[str] = set()
        for panel, (growing, runs) in zip(panels, series.items(), strict=True):
            for method in _LOOKS:
                _draw_method(panel, runs, method, growing)
            _label_panel(panel, runs, growing)
            methods.update(run.method for run in runs)
        panels[0].set_ylabel("seconds to prove the optimum")
        _add_legend_entries(panels[0], methods)
        figure.legend(loc="outside lower center", ncols=3)
    return figure


def _draw_method(panel: "Axes", series: list[Run], method: str, growing: str) -> None:
    """Draw one method's times. A hollow mark is projected, and a cross is a run out of time."""
    colour, marker = _LOOKS[method]
    runs = [run for run in series if run.method == method and run.status != "failed"]
    # `growing` is "n" or "k", so this reads run.n or run.k.
    sizes = [getattr(run, growing) for run in runs]
    times = [run.seconds_to_prove or run.seconds for run in runs]
    # A run that is out of time ends its series. The line that leads to it is dotted.
    known = sum(run.seconds_to_prove is not None for run in runs)
    last_known = max(known - 1, 0)
    panel.plot(sizes[:known], times[:known], color=colour, linewidth=1.4)
    panel.plot(sizes[last_known:], times[last_known:], ":", color=colour)
    for run, size, seconds in zip(runs, sizes, times, strict=True):
        shape = "x" if run.seconds_to_prove is None else marker
        fill = colour if run.proved else "none"
        panel.plot(size, seconds, marker=shape, color=colour, markerfacecolor=fill)


def _label_panel(panel: "Axes", runs: list[Run], growing: str) -> None:
    """Set the scales, the ticks, and a title that names what stays fixed."""
    first = runs[0]
    if growing == "n":
        panel.set(title=f"{first.instance}, k = {first.k}", xlabel="n = m", xscale="log")
    else:
        panel.set(title=f"{first.instance}, n = m = {first.n}", xlabel="k", xscale="linear")
    panel.set_yscale("log")
    ticks = sorted({getattr(run, growing) for run in runs})
    panel.set_xticks(ticks, [str(tick) for tick in ticks], fontsize=9)
    panel.yaxis.set_major_formatter("{x:g}")
    panel.minorticks_off()


def _add_legend_entries(panel: "Axes", methods: set[str]) -> None:
    """Plot a line with no points for each entry that the legend should have."""
    for method, (colour, marker) in _LOOKS.items():
        if method in methods:
            panel.plot([], [], color=colour, marker=marker, label=method)
    panel.plot([], [], "s", color=canvas.GREY, markerfacecolor="none", label="projected")
    panel.plot([], [], "x", color=canvas.INK, label="stopped, unproved")
