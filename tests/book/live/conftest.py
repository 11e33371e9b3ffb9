"""The built book, served from loopback under a sub-path. Every other request is aborted.

Build it with CVARSUB_PYODIDE set, and name its folder in CVARSUB_SITE.
"""

import json
import os
import re
import threading
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest

SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
PREFIX = "/a/class/"


class Handler(SimpleHTTPRequestHandler):
    def translate_path(self, path):
        name = path.partition("?")[0].removeprefix(PREFIX)
        file = self.server.instead.get(name, SITE / name)
        self.server.sent[name] = file.stat().st_size if file.is_file() else 0
        return str(file)

    def log_message(self, *_):
        pass


class Reader:
    """Someone with a browser."""

    def __init__(self, page, server, folder):
        self.page, self.server, self.folder = page, server, folder
        self.site, self.sent, self.instead = SITE, server.sent, server.instead

    def open(self, name):
        self.page.goto(f"http://127.0.0.1:{self.server.server_port}{PREFIX}{name}")
        return self.page.locator(".live").all()

    def elsewhere(self):
        """The same person at another computer, whose browser has nothing stored."""
        return Reader(self.server.new_page(), self.server, self.folder)

    def bench(self, name):
        return self.page.locator(f'[data-exercise="{name}"]')

    def numbers(self, name):
        return self.page.locator(f'[data-numbers-of="{name}"]')

    def set_seed(self, seed, state="done"):
        box = self.page.locator(".workbench-seed")
        box.get_by_label("Seed").fill(seed)
        return self.finish(box, "Use this seed", state)

    def keep(self, text):
        """Open the exercises, with this text in the browser's storage."""
        self.open("exercises.html")
        self.page.evaluate("text => localStorage.setItem('cvarsub-work', text)", text)
        self.page.reload()

    def kept(self):
        return json.loads(self.page.evaluate("localStorage.getItem('cvarsub-work')"))

    def download(self, name="cvarsub-work.zip"):
        """Download the work. Give the zip's path, and the words of the receipt."""
        with self.page.expect_download() as download:
            receipt = self.finish(self.page.locator(".workbench-transfer"), "Download my work")
        download.value.save_as(self.folder / name)
        return self.folder / name, " ".join(receipt.inner_text().split())

    def load(self, path, state="done"):
        panel = self.page.locator(".workbench-transfer")
        with self.page.expect_file_chooser() as chooser:
            self.press(panel, "Load my work")
        chooser.value.set_files(path)
        output = panel.locator(f'[data-live]:has-text("{path.name}")')
        assert output.get_attribute("data-live") == state, output.inner_text()
        return output

    def write(self, text):
        """Open a page of the test's own, and give its blocks."""
        import markdown

        body = markdown.markdown(
            text, extensions=["pymdownx.superfences", "cvarsub.book.extension"]
        )
        head = '<meta charset="utf-8"><link rel="stylesheet" href="live/live.css">'
        self.instead["own.html"] = file = self.folder / "own.html"
        html = f'{head}<body class="md-typeset">{body}<script src="live/live.js"></script>'
        file.write_text(html, "utf-8")
        return self.open("own.html")

    def press(self, panel, name):
        panel.get_by_role("button", name=name, exact=True).click()

    def finish(self, panel, name="Run", state="done"):
        """Press a button, and give the output that it ends with."""
        self.press(panel, name)
        output = panel.locator('[data-live]:not([data-live="running"])')
        assert output.get_attribute("data-live") == state, output.inner_text()
        return output

    def type(self, panel, text):
        """Replace the text in the panel's editor, which is opened if need be."""
        if not panel.locator(".live-editor").count():
            panel.get_by_role("button", name=re.compile("^(Edit|Open the editor)$")).click()
        panel.locator(".live-editor").click()
        self.page.keyboard.press("Control+A")
        self.page.keyboard.insert_text(text)
        assert self.text(panel) == text

    def text(self, panel):
        return panel.locator(".live-editor").evaluate("host => ace.edit(host).getValue()")


@pytest.fixture
def reader(request, tmp_path):
    if not (SITE / "live" / "pyodide").is_dir():
        pytest.skip("no built book that carries Pyodide")
    browser = request.getfixturevalue("browser")
    contexts, outside, errors = [], [], []

    def new_page():
        contexts.append(context := browser.new_context())
        context.set_default_timeout(240_000)
        elsewhere = re.compile(r"^https?://(?!127\.0\.0\.1:)")
        context.route(elsewhere, lambda route: (outside.append(route.request.url), route.abort()))
        page = context.new_page()
        page.on("pageerror", errors.append)
        page.on("dialog", lambda dialog: dialog.accept())
        return page

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.sent, server.instead, server.new_page = {}, {}, new_page
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield Reader(new_page(), server, tmp_path)
        for context in contexts:
            context.close()
        server.shutdown()
    assert (outside, errors) == ([], [])
