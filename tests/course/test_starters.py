"""An untouched starter counts as untouched, whichever release and seed it came from."""

import json
from pathlib import Path

import pytest

from cvarsub.course import all_exercises, catalog, folder, materials
from cvarsub.course.progress import Progress

RECORDS = sorted(Path(__file__).parents[1].glob("release/*/starters.json"))
BY_HAND = [exercise for exercise in all_exercises() if exercise.kind == "by hand"]


def test_each_release_has_recorded_its_starters():
    releases = Path(__file__).parents[1].glob("release/*/surface.txt")
    assert {path.parent for path in releases} == {path.parent for path in RECORDS} != set()


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.parent.name)
def test_a_released_starter_is_still_untouched(record, tmp_path):
    for starters in json.loads(record.read_bytes()).values():
        for name, text in starters.items():
            exercise = catalog.find(name)
            advice = f"add {materials.fingerprint(text, exercise)} to `released` of {name}"
            assert materials.is_starter(text.encode(), exercise), advice
            assert materials.is_starter(text.replace("\n", "\r\n").encode("utf-16"), exercise)
            assert not materials.is_starter(f"{text}# a thought\n".encode(), exercise)
            (tmp_path / exercise.filename).write_text(text, encoding="utf-8")
            assert folder.state(tmp_path, exercise, Progress(tmp_path)) == "to do"


@pytest.mark.parametrize("exercise", BY_HAND, ids=lambda exercise: exercise.name)
def test_any_seed_is_untouched_until_something_is_written(exercise):
    for seed in ['a """b\\', "李", *map(str, range(8))]:
        text = materials.starter(exercise, seed)
        assert materials.is_starter(text.encode(), exercise)
        answered = text.replace("= None", "= 1", 1)
        noted_in_the_task = text.replace('\n"""\n', '\n    my working\n"""\n')
        noted_below = text + "    my working\n"
        for changed in (answered, noted_in_the_task, noted_below):
            assert not materials.is_starter(changed.encode(), exercise)


def test_what_comes_next_follows_the_chapters(tmp_path):
    folder.start(tmp_path, catalog.choose(["23-29"]), seed=None)
    assert [exercise.number for exercise in folder.present(tmp_path)] == [
        24,
        25,
        26,
        27,
        28,
        23,
        29,
    ]
    assert folder.next_up(tmp_path, Progress(tmp_path)).name == "own-oracle"
