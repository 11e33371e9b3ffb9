"""Work travels in a zip. Python's `zipfile` is the witness for the page's own zip code."""

import json
import random
import shutil
import time
import zipfile
from pathlib import Path

import pytest

from cvarsub.course import all_exercises, catalog, materials

RELEASES = Path(__file__).parents[2] / "release"
MONDAY = (2026, 3, 2, 14, 30, 10)
EDITED = 1000 * time.mktime((*MONDAY, 0, 0, -1))
MARKUP = "<img src=x onerror=\"throw 'markup'\"> θ 李"
ENTRIES = {
    "cvar": {"text": f"# {MARKUP}\n", "status": "failed", "edited": EDITED, "hints": [MARKUP]},
    "cvar-by-hand@7": {"text": "A = 7\n", "status": "passed", "edited": EDITED + 60_000},
    "cvar-by-hand@0": {"text": "A = 0\n", "status": "edited", "edited": EDITED},
    "master": {"text": materials.starter(catalog.find("master"))},
}


@pytest.fixture(autouse=True)
def no_python(reader):
    reader.instead["live/worker.js"] = reader.folder / "absent"


def record(seed, entries):
    return json.dumps({"format": 1, "seed": seed, "exercises": entries})


def entries(reader):
    """The stored entries, without their empty lists."""
    stored = reader.kept()["exercises"]
    return {key: {k: v for k, v in stored[key].items() if v != []} for key in stored}


def zipped(path, files, method=zipfile.ZIP_DEFLATED):
    with zipfile.ZipFile(path, "w", method) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return path


def saved(path, name):
    with zipfile.ZipFile(path) as archive:
        return time.mktime((*archive.getinfo(name).date_time, 0, 0, -1))


def test_work_travels_whole_without_a_network(reader):
    reader.keep(record("7", ENTRIES))
    reader.page.context.set_offline(True)
    path, receipt = reader.download()
    assert "Seed 7 Passed (1) 2 cvar-by-hand Not passed (1) 3 cvar Still blank (27) 1 " in receipt
    assert "seed 0 is in the zip too" in receipt
    with zipfile.ZipFile(path) as archive:
        assert archive.testzip() is None
        assert archive.read("03_cvar.py").decode() == ENTRIES["cvar"]["text"]
        assert archive.read("02_cvar_by_hand.py") == b"A = 7\n"
        assert archive.getinfo("03_cvar.py").date_time == MONDAY

    other = reader.elsewhere()
    other.open("exercises.html")
    other.page.context.set_offline(True)
    for _ in range(2):
        assert other.load(path).get_by_role("radio").count() == 0
        assert (other.kept()["seed"], entries(other)) == ("7", ENTRIES)
    again, _ = other.download("again.zip")
    with zipfile.ZipFile(again) as archive:
        assert archive.getinfo("03_cvar.py").date_time == MONDAY


def test_where_both_sides_have_work_it_asks_and_loses_neither(reader):
    reader.keep(record("7", ENTRIES))
    path, _ = reader.download()
    old = json.loads((RELEASES / "7d91ee7" / "starters.json").read_bytes())
    here = {
        "cvar": {"text": "mine\n"},
        "master": {"text": "mine too\n"},
        "cvar-by-hand@7": {"text": materials.starter(catalog.find("cvar-by-hand"), "7")},
        "count-cuts@0": {"text": old["0"]["count-cuts"]},
    }
    reader.keep(record("8", here))
    report = reader.load(path)
    assert report.locator("legend").all_inner_texts() == ["3 cvar"]
    assert entries(reader)["cvar"]["text"] == "mine\n"
    assert entries(reader)["master"] == here["master"]
    assert entries(reader)["cvar-by-hand@7"] == ENTRIES["cvar-by-hand@7"]
    assert reader.kept()["seed"] == "8"
    reader.press(report, "Change to seed 7")
    assert reader.kept()["seed"] == "7"

    report.get_by_label("The zip's").check()
    now = pytest.approx(1000 * time.time(), abs=60_000)
    assert entries(reader)["cvar"] == ENTRIES["cvar"] | {"others": [here["cvar"]], "chosen": now}
    both, receipt = reader.download("both.zip")
    assert (
        1000 * saved(both, "03_cvar.py") == now
    )  # So it outranks the zips from before the choice.
    assert "Another version is put aside (1) 3 cvar" in receipt

    other = reader.elsewhere()
    other.open("exercises.html")
    other.load(both)
    assert saved(other.download("again.zip")[0], "03_cvar.py") == saved(both, "03_cvar.py")
    other.press(other.bench("cvar"), "Open the editor")
    assert other.bench("cvar").locator("li").inner_text() == MARKUP
    other.press(other.bench("cvar"), "Use this version")
    assert other.text(other.bench("cvar")) == "mine\n"
    assert MARKUP in other.bench("cvar").locator("details code").text_content()


def test_the_zip_of_a_release_and_a_zip_that_was_made_again_are_loaded(reader, tmp_path):
    released = RELEASES / "7d91ee7" / "cvarsub-work.zip"
    reader.open("exercises.html")
    reader.load(released)
    texts = {key: entry["text"] for key, entry in entries(reader).items()}
    stored = json.loads((RELEASES / "7d91ee7" / "browser.json").read_bytes())["exercises"]
    assert texts == {key: stored[key]["text"] for key in stored if not key.endswith("@0")}
    assert reader.kept()["seed"] == "Zoë 7"

    path, _ = reader.download()
    home = tmp_path / "again" / "My work"
    shutil.unpack_archive(path, home)
    (home / "03_cvar.py").write_bytes("# edited\r\n# in Notepad: θ\r\n".encode("utf-16"))
    (home / "11_master.py").rename(home / "master (1).py")
    (home / "helper.py").write_text("x = 1")
    (home.parent / "__MACOSX").mkdir()
    (home.parent / "__MACOSX" / "03_cvar.py").write_bytes(b"\0\5")
    again = Path(shutil.make_archive(tmp_path / "again", "zip", home.parent))
    other = reader.elsewhere()
    other.open("exercises.html")
    assert "helper.py" in other.load(again).inner_text()
    loaded = entries(other)
    assert [version["text"] for version in loaded["cvar"]["others"]] == [texts["cvar"]]
    texts["cvar"] = "# edited\n# in Notepad: θ\n"
    assert {key: entry["text"] for key, entry in loaded.items()} == texts


def test_a_bad_zip_is_refused_in_clear_words_and_changes_nothing(reader, tmp_path):
    reader.keep(record("0", ENTRIES))
    good = zipped(tmp_path / "good.zip", {"03_cvar.py": "x = 1\n" * 50}).read_bytes()
    raw = [
        (b"", "not a zip"),
        (b"<html>Please log in</html>", "not a zip"),
        (good[:-30], "damaged"),
        (good[:42] + b"\xff\xff" + good[44:], "damaged"),
    ]
    foreign = [
        ({"photo.jpg": "…", "notes.txt": "hello"}, "no exercise"),
        ({"03_cvar.py": "# cvarsub exercise cvar, format 2"}, "later edition"),
        ({".cvarsub-browser.json": '{"format": 2}'}, "later edition"),
        ({".cvarsub-browser.json": record("0", {"cvar": {"text": 1}})}, "damaged"),
        ({"03_cvar.py": " " * 6_000_000}, "too large"),
    ]
    for number, (content, words) in enumerate(raw + foreign):
        path = tmp_path / f"bad-{number}.zip"
        if isinstance(content, bytes):
            path.write_bytes(content)
        else:
            zipped(path, content)
        assert words in reader.load(path, "failed").inner_text()
    unusual = zipped(tmp_path / "unusual.zip", {"03_cvar.py": "x"}, zipfile.ZIP_BZIP2)
    assert "unusual way" in reader.load(unusual, "failed").inner_text()
    assert reader.kept()["exercises"] == ENTRIES


def test_the_page_and_python_agree_on_what_is_blank(reader):
    reader.open("exercises.html")
    assert (
        "no work yet"
        in reader.finish(
            reader.page.locator(".workbench-transfer"), "Download my work", "failed"
        ).inner_text()
    )
    draw = random.Random(1)
    for release in ("da0e7d0", "7d91ee7"):
        starters = json.loads((RELEASES / release / "starters.json").read_bytes())
        texts = starters["0"] | starters["Zoë 7"]
        for name in draw.sample(sorted(texts), 14):
            place = draw.randrange(len(texts[name]))
            texts[name] = texts[name][:place] + draw.choice(["x", "\n"]) + texts[name][place:]
        stored = {}
        blank = []
        for exercise in all_exercises():
            text = texts.get(exercise.name, materials.starter(exercise))
            stored[exercise.name + "@Zoë 7" * (exercise.kind == "by hand")] = {"text": text}
            if materials.is_starter(text.encode(), exercise):
                blank.append(exercise.name)
        assert 15 <= len(blank) < 25
        reader.keep(record("Zoë 7", stored))
        words = reader.download()[1].partition("Still blank")[2].replace(",", "").split()
        assert set(words[2::2]) == set(blank)
