"""Write the lists of claims and of exercises that close a chapter.

They come from `cvarsub.claims` and `cvarsub.course` themselves, so they cannot go out of date.
Those two are imported only when a list is asked for, because a reader's browser loads this module.
"""

import re
from typing import TYPE_CHECKING

from cvarsub.book import BookError

if TYPE_CHECKING:
    from cvarsub.claims import Claim

_ENTITIES = {ord(character): f"&#{ord(character)};" for character in "\\*_[]{}<>|$"}
"""For each character that Markdown would take for markup, an HTML entity that looks the same."""

_SUBSCRIPT = re.compile(r"&#95;(\w)(?!\w)")
"""An underscore, already written as an entity, and one letter or digit after it."""


def claims_of(chapter: str) -> str:
    """List the chapter's claims, under the command that checks them."""
    from cvarsub.claims import all_claims

    claims = [claim for claim in all_claims() if claim.chapter == chapter]
    if not claims:
        raise BookError(f"no claim belongs to {chapter}")
    ids = " ".join(claim.id for claim in claims)
    items = ""
    for claim in claims:
        items += f"    - {_what_is_true(claim)} (`{claim.id}`; {plain(claim.place)})"
        if claim.caveat:
            items += f"<br>*Note:* {plain(claim.caveat)}"
        items += "\n"
    return (
        "The computer checks this chapter's statements, and so can you:\n\n"
        f"```sh\ncvarsub verify {ids}\n```\n\n"
        '??? abstract "What is checked, for reading beside the paper"\n\n'
        f"{items}"
    )


def _what_is_true(claim: "Claim") -> str:
    """Put a claim into words. If its statement is false, the reader is told so first."""
    said = plain(claim.statement)
    if claim.stated == "corrected":
        slip = f"**The paper's slip,** in our words, is to say: “{said}”"
        return f'**True:** {plain(claim.repair)}<br><span class="slip">{slip}</span>'
    if claim.stated == "holds":
        return f"**True:** {said}"
    if claim.stated == "refuted":
        return f"**It is false** to say: “{said}”"
    return f"**Not settled** by our checks: “{said}”"


def exercises_of(chapter: str) -> str:
    """List the chapter's exercises, each with a link and its goal."""
    from cvarsub.course import all_exercises

    exercises = [exercise for exercise in all_exercises() if exercise.chapter == chapter]
    if not exercises:
        raise BookError(f"no exercise belongs to {chapter}")
    items = []
    for exercise in exercises:
        link = f"[Exercise {exercise.number}: {exercise.title}](exercises.md#{exercise.name})"
        effort = f"{exercise.level}, {exercise.minutes} min"
        items.append(f"- {link} ({effort}). {plain(exercise.goal)}")
    return "\n".join(items)


def plain(text: str) -> str:
    """Escape text so that Markdown finds no markup in it, and lower the α of CVaR_α."""
    escaped = text.translate(_ENTITIES)
    return _SUBSCRIPT.sub(r"<sub>\1</sub>", escaped)
