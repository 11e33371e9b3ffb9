"""Make web pages for people to read: one for each student, and one with the whole class's proofs.

Whatever a student wrote, their name included, passes through `escape`, so it is shown as text. The
pages also forbid the browser to run or fetch anything.

Words from other files:

- A `Grade` is one student's result. Its `marks` have a `Verdict` for each exercise, and its `work`
  has the files that counted.
- `instances` is the seed of the test inputs.
"""

from collections.abc import Sequence
from html import escape

from cvarsub.course import materials
from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom.grading import Grade

_STYLE = """
body { font: 1rem/1.5 system-ui, sans-serif; max-width: 50rem; margin: 2rem auto; padding: 0 1rem }
body:has(.beside) { max-width: 84rem }
h1, h3, p, dd { overflow-wrap: anywhere }
h2 { border-top: 1px solid #ccc; padding-top: 1rem; font-size: 1.2rem }
pre { white-space: pre-wrap; overflow-wrap: anywhere; background: #f4f5f7; padding: .7rem }
dl { display: grid; grid-template-columns: max-content 1fr; gap: .2rem 1rem }
dt { color: #555 }
dd { margin: 0; white-space: pre-wrap }
summary { cursor: pointer; color: #245 }
.passed { color: #17692d }
.failed { color: #b3261e }
.remark { border-left: 4px solid #d98e04; padding-left: .7rem }
@media (min-width: 50rem) {
  .beside { display: grid; grid-template-columns: 3fr 2fr; gap: 2rem; align-items: start }
  aside { order: 1; position: sticky; top: 0; max-height: 100vh; overflow-y: auto }
}
"""

_YOUR_PROOF = "## Your proof"
_RUBRIC = "## Rubric"


def student_page(grade: Grade, instances: int) -> str:
    """Return one student's page. It has no solution, and nothing about any other student."""
    summary = f"<b>{grade.score} of {grade.max_score}</b> checks passed."
    if grade.seed:
        summary += f" Work by hand was marked on the seed <b>{escape(grade.seed)}</b>."
    parts = [f"<p>{summary}</p>"]
    for exercise in grade.marks:
        parts += _exercise(grade, exercise)
    again = f"cvarsub exercise check --instances {instances}"
    parts.append(f"<hr><p>An installed copy repeats these checks with <code>{again}</code>.</p>")
    return _page(f"Feedback for {grade.student}", parts)


def _exercise(grade: Grade, exercise: Exercise) -> list[str]:
    """Show one verdict with its reasons, and the file that it is about."""
    verdict = grade.marks[exercise]
    status = f'<span class="{escape(verdict.status)}">{escape(verdict.status)}</span>'
    parts = [f"<h2>{_heading(exercise)}: {status}</h2>"]
    if verdict.message:
        parts.append(f"<p>{escape(verdict.message)}</p>")
    if verdict.details:
        parts.append(_pairs(verdict.details))
    if exercise in grade.remarks:
        parts.append(f'<p class="remark">{escape(grade.remarks[exercise])}</p>')
    if exercise.filename in grade.work.used:
        name = "/".join(grade.work.used[exercise.filename].parts)
        parts.append(_folded(f"The file that counted: {name}", _text_of(grade, exercise)))
    return parts


def proofs_page(grades: Sequence[Grade], proofs: Sequence[Exercise]) -> str:
    """Return the teacher's page, on which each exercise's proofs stand beside its rubric."""
    links = [f'<li><a href="#{proof.name}">{_heading(proof)}</a></li>' for proof in proofs]
    parts = ["<ul>", *links, "</ul>"]
    for proof in proofs:
        parts.append(f'<h2 id="{proof.name}">{_heading(proof)}</h2>')
        parts += ['<div class="beside"><aside>', *_rubric(proof), "</aside>"]
        parts += ["<div>", *_answers(grades, proof), "</div></div>"]
    return _page("The proofs", parts)


def _answers(grades: Sequence[Grade], proof: Exercise) -> list[str]:
    """Show each proof under its writers. A text that several handed in is shown once."""
    writers: dict[tuple[str, ...], list[str]] = {}
    without = []
    for grade in grades:
        name = f"{grade.student} ({grade.id})" if grade.id else grade.student
        is_written = grade.marks[proof].status == "to be read"
        others = _other_versions(grade, proof)
        if is_written or others:
            text = _without_task(_text_of(grade, proof), proof) if is_written else ""
            # `setdefault` starts an empty list the first time that we meet a text.
            writers.setdefault((text, *others), []).append(name)
        else:
            without.append(name)
    parts = []
    for (text, *others), names in writers.items():
        parts.append(f"<h3>{escape('; '.join(names))}</h3><pre>{escape(text)}</pre>")
        for other in others:
            parts.append(_folded(f"Another version, of {len(other):,} characters", other))
    if without:
        parts.append(f"<h3>No proof</h3><p>{escape('; '.join(without))}</p>")
        parts.append("<p>A proof in a PDF or a photograph is not shown here. See unused.csv.</p>")
    return parts


def _other_versions(grade: Grade, proof: Exercise) -> list[str]:
    """List the proofs that do not count, since one stray key may have displaced a whole proof."""
    attempts = grade.work.earlier.get(proof, []) + grade.work.put_aside.get(proof, [])
    texts = [materials.as_text(attempt.contents(proof.filename)) for attempt in attempts]
    return [_without_task(text, proof) for text in texts]


def _without_task(text: str, proof: Exercise) -> str:
    """Leave out the task, but only if it is untouched. A student may have answered within it."""
    above, _, below = text.partition(_YOUR_PROOF)
    task = materials.starter(proof).partition(_YOUR_PROOF)[0]
    return below.strip() if above.split() == task.split() else text


def _rubric(proof: Exercise) -> list[str]:
    """Show the rubric, with the task and the model answer folded away under it."""
    task = _folded("The task", _below_title(materials.starter(proof).partition(_YOUR_PROOF)[0]))
    if not materials.shelf("solutions").is_dir():
        return ["<p>This copy of cvarsub has no solutions, and so no rubric.</p>", task]
    answer, _, table = materials.solution(proof).partition(_RUBRIC)
    criteria = []
    remarks = []
    for line in table.splitlines():
        points, _, criterion = line.strip("| ").partition(" | ")
        if not line.startswith("|"):
            remarks.append(line)
        elif criterion:  # The rule under the table's header has no spaces, and so no criterion.
            criteria.append((points, criterion))
    below = f"<p>{escape(' '.join(remarks).strip())}</p>"
    model = _folded("A model answer", _below_title(answer))
    return ["<h3>Rubric</h3>", _pairs(criteria), below, task, model]


def _below_title(markdown: str) -> str:
    from_title = markdown.partition("\n# ")[2]
    return from_title.partition("\n")[2].strip()


def _text_of(grade: Grade, exercise: Exercise) -> str:
    return materials.as_text(grade.work.contents(exercise.filename))


def _heading(exercise: Exercise) -> str:
    return f"{exercise.number}. {escape(exercise.title)}"


def _pairs(pairs: Sequence[tuple[str, str]]) -> str:
    """Set out labels with their texts."""
    rows = [f"<dt>{escape(label)}</dt><dd>{escape(text)}</dd>" for label, text in pairs]
    return f"<dl>{''.join(rows)}</dl>"


def _folded(label: str, text: str) -> str:
    """Show a text only once its label is clicked."""
    return f"<details><summary>{escape(label)}</summary><pre>{escape(text)}</pre></details>"


def _page(title: str, parts: Sequence[str]) -> str:
    """Put pieces of HTML into a page that needs no other file."""
    policy = "default-src 'none'; style-src 'unsafe-inline'"
    head = [
        '<!doctype html><html lang="en"><meta charset="utf-8">',
        f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f"<title>{escape(title)}</title><style>{_STYLE}</style>",
        f"<h1>{escape(title)}</h1>",
    ]
    return "\n".join([*head, *parts, "</html>\n"])
