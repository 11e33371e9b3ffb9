"""Make an autograder for Gradescope, and be the program that it runs there.

The autograder is a zip of two scripts, the teacher's settings and this very package.

Words from other files:

- A `Person` is a student, and the *roster* is the teacher's list of them.
- The *seed* gives a student their own numbers for work by hand.
- `Picked` is one student's files, sorted into those that count (`used`) and the rest (`unused`).
- `Conditions` are the limits of a check, and the seed of its test inputs.
"""

import io
import json
import sys
import tomllib
import zipfile
from collections.abc import Sequence
from dataclasses import asdict
from importlib import metadata
from pathlib import Path
from typing import Any

import cvarsub
from cvarsub.course import catalog, materials, runner
from cvarsub.course.catalog import Exercise
from cvarsub.course.classroom import grading, picking, reports, roster as rosters, submissions
from cvarsub.course.classroom.download import UNIX_MODE_SHIFT
from cvarsub.course.classroom.roster import Person
from cvarsub.errors import InputError
from cvarsub.inputs import quoting
from cvarsub.inputs.files.writing import write_whole

SCRIPTS = ("setup.sh", "run_autograder")
SETTINGS = "settings.json"
FORMAT = 1
"""The version of the settings' format."""

_LEFT_OUT = {"__pycache__", "solutions", "book"}

# A script can be run only if the zip says that it was made on Unix, and gives it that mode.
_MADE_ON_UNIX = 3
_EXECUTABLE = 0o100755
_READABLE = 0o100644


def autograder(
    exercises: Sequence[Exercise],
    roster: Sequence[Person] | None,
    seed: str | None,
    limits: dict[str, Any],
) -> bytes:
    """Return the zip to upload. `limits` holds the arguments of `runner.Conditions`."""
    runner.Conditions(**limits)  # This refuses bad limits here, and not on Gradescope.
    settings = {
        "format": FORMAT,
        "exercises": [exercise.name for exercise in exercises],
        "roster": None if roster is None else [asdict(person) for person in roster],
        "seed": seed,
        "limits": limits,
    }
    # Read as text, so that a checkout with Windows's line ends still gives scripts that run.
    files = {name: Path(__file__).with_name(name).read_text("utf-8").encode() for name in SCRIPTS}
    files[SETTINGS] = json.dumps(settings, indent=2).encode()
    files["requirements.txt"] = "".join(f"{line}\n" for line in _requirements()).encode()
    files |= _files_in(Path(cvarsub.__file__).parent, "cvarsub")
    files |= _files_in(materials.shelf("exercises"), "cvarsub/course/exercises")
    return _zipped(files)


def _files_in(folder: Path, name_in_zip: str) -> dict[str, bytes]:
    """Read the files of a folder that the autograder needs, by their paths in the zip."""
    files = {}
    for path in sorted(folder.rglob("*")):
        inside = path.relative_to(folder)
        if path.is_file() and _LEFT_OUT.isdisjoint(inside.parts):
            files[f"{name_in_zip}/{inside.as_posix()}"] = path.read_bytes()
    return files


def _zipped(files: dict[str, bytes]) -> bytes:
    """Pack the files, and mark the scripts as executable."""
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, data in files.items():
            mode = _EXECUTABLE if name in SCRIPTS else _READABLE
            entry = zipfile.ZipInfo(name)
            entry.create_system = _MADE_ON_UNIX
            entry.external_attr = mode << UNIX_MODE_SHIFT
            archive.writestr(entry, data, zipfile.ZIP_DEFLATED)
    return buffer.getvalue()


def _requirements() -> list[str]:
    """List what the package needs, from a checkout's own file or else from the installation."""
    project = materials.shelf("exercises").with_name("pyproject.toml")
    if project.exists():
        settings = tomllib.loads(project.read_text("utf-8"))
        return list(settings["project"]["dependencies"])
    declared = metadata.requires("cvarsub") or []
    return [line for line in declared if "extra ==" not in line]


def grade(root: Path) -> dict[str, Any]:
    """Mark the submission in Gradescope's folder, and return the results."""
    settings = json.loads((root / "source" / SETTINGS).read_bytes())
    about = json.loads((root / "submission_metadata.json").read_bytes())
    people = [_person(user) for user in about.get("users") or []]
    exercises = catalog.choose(settings["exercises"])
    conditions = runner.Conditions(**settings["limits"])
    try:
        work = submissions.single(root / "submission", exercises)
    except InputError as error:
        return {"score": 0, "output": str(error), "output_format": "text"}
    seeds_in_files = list(picking.seeds_in(work, exercises))
    allowed = _allowed_seeds(people, settings, seeds_in_files)
    seed = picking.seed_to_mark_by(seeds_in_files, allowed)
    submission = submissions.Submission(Person(name="", seed=seed), work, unknown=seed is None)
    earned = grading.grade(submission, exercises, conditions)
    return reports.results(earned, conditions.instances, _remarks(work, seed, seeds_in_files))


def _person(user: dict[str, Any]) -> Person:
    """Read Gradescope's record of a user, in which any field may be null."""
    name = user.get("name") or ""
    student_id = user.get("sid") or ""
    email = user.get("email") or ""
    return Person(name=name, id=str(student_id), email=email.lower())


def _allowed_seeds(
    people: list[Person], settings: dict[str, Any], seeds_in_files: list[str]
) -> list[str]:
    """List the seeds that these people may work with. In a group, any member's will do."""
    seeds = []
    if settings["roster"] is not None:
        roster = [Person(**row) for row in settings["roster"]]
        for match in rosters.match(people, roster):
            seed = match.row.seed if match.row else settings["seed"]
            seeds.append(seed)
    elif settings["seed"]:
        seeds.append(settings["seed"])
    else:
        for person in people:
            seeds += [person.email, person.id]
        # An address has no case, so the student may have typed theirs in any.
        seeds += [found for found in seeds_in_files if found.lower() in seeds]
    return [seed for seed in seeds if seed]


def _remarks(work: picking.Picked, seed: str | None, seeds_in_files: list[str]) -> list[str]:
    """Tell the student of files that were not used, and of any trouble with their seed."""
    remarks = []
    for file, reason in work.unused.items():
        if reason not in picking.ROUTINE:
            remarks.append(f"Not used: {file}: {reason}.")
    remarks += [f"Note: {note}." for note in work.notes]
    if seed is None:
        remarks.append("Your seed is not known, so work by hand is not marked. Tell your teacher.")
    elif any(found != seed for found in seeds_in_files):
        start = f"cvarsub exercise start my-numbers --seed {quoting.quote(seed)}"
        remarks.append(f"Work by hand is marked on your own numbers. To get them: {start}")
    return remarks


if __name__ == "__main__":
    home = Path(sys.argv[1])
    (home / "results").mkdir(exist_ok=True)
    write_whole(home / "results" / reports.RESULTS, json.dumps(grade(home), indent=2) + "\n")
