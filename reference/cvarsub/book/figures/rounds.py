"""Write a run of Algorithm 1 as a table, to stand in for the step-through where that cannot run."""

from cvarsub.book.diagrams import called, decimal, inequality
from cvarsub.result import Result


def rounds(run: Result) -> str:
    """Return an HTML table with a row for each round."""
    headings = ["Round", "Pick", "UB", "Score", "LB", "Cuts"]
    rows = ["".join(f"<th>{heading}</th>" for heading in headings)]
    for step in run.steps:
        cells = [
            str(step.number),
            called(run.instance, step.selection),
            decimal(step.upper_bound),
            decimal(step.cvar),
            decimal(step.lower_bound),
            "".join(inequality(run.instance, cut) for cut in step.cuts),
        ]
        rows.append("".join(f"<td>{cell}</td>" for cell in cells))
    return "<table>" + "".join(f"<tr>{row}</tr>" for row in rows) + "</table>"
