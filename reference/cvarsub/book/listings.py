"""The lists that close a chapter, taken from the claims and the course themselves."""

import re

from cvarsub.book import BookError


def claims_of(chapter: str) -> str:
    """The chapter's claims, each with its verdict, and the command that checks them."""
    from cvarsub.claims import all_claims

    claims = [claim for claim in all_claims() if claim.chapter == chapter]
    if not claims:
        raise BookError(f"no claim belongs to {chapter}")
    lines = [f"- `{c.id}` ({c.place}; **{c.stated}**): {plain(c.statement)}" for c in claims]
    command = "cvarsub verify " + " ".join(claim.id for claim in claims)
    return "\n".join([f"```sh\n{command}\n```\n", *lines])


def exercises_of(chapter: str) -> str:
    """Links to the chapter's exercises."""
    from cvarsub.course import all_exercises

    exercises = [exercise for exercise in all_exercises() if exercise.chapter == chapter]
    if not exercises:
        raise BookError(f"no exercise belongs to {chapter}")
    return "\n".join(
        f"- [{e.title}](exercises.md#{e.name}) ({e.level}, {e.minutes} min). {plain(e.goal)}"
        for e in exercises
    )


def plain(text: str) -> str:
    """Text in which Markdown will find no markup. A subscript such as CVaR_α is lowered."""
    safe = text.translate({ord(c): f"&#{ord(c)};" for c in "\\*_[]{}<>|$"})
    return re.sub(r"&#95;(\w)(?!\w)", r"<sub>\1</sub>", safe)
