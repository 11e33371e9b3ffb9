"""What a release kept in a student's browser opens whole."""

import json
from pathlib import Path

STORED = (Path(__file__).parents[2] / "release" / "7d91ee7" / "browser.json").read_text("utf-8")


def test_every_answer_and_hint_of_release_7d91ee7_is_there(reader):
    reader.open("exercises.html")
    reader.page.evaluate("text => localStorage.setItem('cvarsub-work', text)", STORED)
    reader.page.reload()
    record = json.loads(STORED)
    for key, entry in record["exercises"].items():
        name, _, seed = key.partition("@")
        if seed in ("", record["seed"]):
            panel = reader.page.locator(f'[data-exercise="{name}"]')
            reader.press(panel, "Open the editor")
            assert reader.text(panel) == entry["text"]
            assert panel.locator(".live-hints li").all_inner_texts() == entry.get("hints", [])
    kept = json.loads(reader.page.evaluate("localStorage.getItem('cvarsub-work')"))
    assert kept["exercises"]["cvar-by-hand@0"] == record["exercises"]["cvar-by-hand@0"]
