"""The page solve.html, used as a newcomer would: by the words on its buttons."""

import shlex
import shutil
from pathlib import Path

import pytest
from openpyxl import load_workbook

expect = pytest.importorskip("playwright.sync_api").expect

BOOK_DATA = Path(__file__).parents[3] / "chapters" / "data"
MISREAD = Path(__file__).parents[2] / "inputs" / "files" / "misread"
HOSTILE = "<img src=x onerror=alert(1)>"
DEPOTS = "Village,Depot A,Depot B\nAsh,2,9\nBirch,8,3\nCedar,7,4\n"


class Solver:
    """Someone at the page solve.html."""

    def __init__(self, reader, cli):
        self.page, self.folder, self.cli = reader.page, reader.folder, cli
        self.verdict = self.page.locator("#solve-verdict")
        self.answer = self.page.locator("#solve-answer")
        reader.open("solve.html")

    def settle(self):
        self.page.locator('#solve-reading[aria-busy="false"]').wait_for(state="attached")

    def press(self, name, within=None):
        (within or self.page).get_by_role("button", name=name).first.press("Enter")
        self.settle()

    def choose(self, name, text=None, button="Choose a CSV or xlsx file"):
        if text is not None:
            (self.folder / name).write_text(text, "utf-8")
        with self.page.expect_file_chooser() as chooser:
            self.page.get_by_role("button", name=button).press("Enter")
        chooser.value.set_files(self.folder / name)
        self.page.locator(f'button:text-is("{button}") + output', has_text=name).wait_for()
        self.settle()

    def numbers_are(self, words):
        self.page.get_by_label("The numbers are").select_option(label=words)
        self.settle()

    def ask(self, k, alpha):
        self.page.get_by_label("The most sites").fill(str(k))
        self.page.get_by_label("The share of worst").fill(str(alpha))
        self.page.get_by_role("button", name="Solve", exact=True).press("Enter")

    def check_access(self):
        """On a phone nothing overflows, and axe-core finds nothing in either theme."""
        self.page.set_viewport_size({"width": 360, "height": 740})
        self.page.add_style_tag(content="* { transition: none !important }")
        self.page.evaluate(pytest.importorskip("axe_playwright_python.base").AXE_SCRIPT)
        for theme in ("slate", "default"):
            self.page.evaluate("theme => document.body.dataset.mdColorScheme = theme", theme)
            assert self.page.evaluate("axe.run('article').then(found => found.violations)") == []
        assert self.page.evaluate("document.documentElement.scrollWidth") <= 360

    def outcome(self):
        return self.page.locator('#solve-solver [data-live]:not([data-live="running"])')

    def solve(self, k, alpha):
        """Give the choice and its CVaR, after checking them against the command that is shown."""
        self.ask(k, alpha)
        assert self.outcome().get_attribute("data-live") == "done", self.outcome().inner_text()
        names = self.answer.locator(".solve-selection li").all_text_contents()
        cvar = float(self.answer.locator(".solve-result dd").first.inner_text())
        _, *arguments = shlex.split(self.answer.locator(".solve-command").text_content())
        typed = self.cli(*arguments, "--json").json
        assert (typed["selection"], typed["cvar"]) == (names, pytest.approx(cvar, rel=1e-5))
        assumed = [f"{each['what']} If not:" for each in typed["source"]["assumed"]]
        assert self.answer.locator(".solve-assumed p").all_text_contents() == assumed
        assert self.answer.locator("img").evaluate("i => i.decode().then(() => i.naturalWidth)")
        return names, pytest.approx(cvar, rel=1e-5)


@pytest.fixture
def user(reader, cli, monkeypatch):
    monkeypatch.chdir(reader.folder)
    return Solver(reader, cli)


def test_a_newcomer_gets_from_files_to_the_answers_of_the_command_line(user, reader):
    """This is one test, so that Python and matplotlib start only once."""
    requests = []
    user.page.context.on("request", requests.append)
    tries_again(user)
    flips(user)
    follows_advice(user)
    hides_a_row(user)
    names_a_sheet(user)
    has_flags(user)
    has_a_list(user)
    adds_weights(user)
    adds_sites(user)
    has_a_budget(user)
    has_odd_names(user)
    stops(user)
    assert {(request.method, "?" in request.url) for request in requests} == {("GET", False)}
    assert not [request.url for request in requests if "depots" in request.url]


def tries_again(user):
    user.page.get_by_role("button", name="Flood sirens").click()
    user.press("Stop")
    assert user.verdict.inner_text() == ""
    user.page.keyboard.press("Enter")  # The focus has moved to "Try again".
    user.settle()
    assert "Church, Dock" in user.verdict.inner_text()


def flips(user):
    user.choose("depots.csv", DEPOTS)
    user.numbers_are("distances or losses: less is better")
    assert "3 rows: Ash, Birch, Cedar" in user.verdict.inner_text()
    assert user.page.get_by_role("rowheader", name="row 2 site to choose (assumed)").is_visible()
    assert user.solve(1, 1)[1] == 5.5
    user.check_access()
    user.press("Choose among the columns", within=user.answer)
    assert user.answer.inner_text() == ""
    assert user.page.get_by_label("The sites are the columns").is_checked()
    assert user.solve(1, 1) == (["Depot B"], 16 / 3)
    user.page.get_by_label("Time limit").fill("30")
    assert user.answer.inner_text() == ""
    user.press("Undo: Choose among the columns")
    assert "Choose from\n3 rows" in user.verdict.inner_text()


def follows_advice(user):
    shutil.copy(BOOK_DATA / "boats.csv", user.folder)
    user.press("Rescue boats")
    assert user.page.locator("#solve-changes").is_hidden()
    user.ask(3, 0.1)
    assert "The reading has stopped" in user.outcome().inner_text()
    user.press("as the weights")
    user.check_access()
    user.verdict.get_by_label("Let a site reach as far as").fill("15")
    user.press("Use this")
    user.press("Leave out “Average”")
    assert user.page.get_by_role("rowheader", name="row 11 left out").is_visible()
    assert user.solve(1, 1) == (["Market"], 4200 + 300 + 900 + 1500 + 400 + 2600)


def hides_a_row(user):
    shutil.copy(MISREAD / "hidden_row.xlsx", user.folder)
    user.choose("hidden_row.xlsx")
    user.press("Take smaller numbers as better")
    assert user.solve(1, 1)[0] == ["West"]
    user.press("Leave out “West”", within=user.answer)
    assert user.solve(1, 1) == (["South"], 8)


def names_a_sheet(user):
    book = load_workbook(MISREAD / "hidden_row.xlsx")
    people = book.create_sheet("Next year")
    for row in (["Village", "people"], ["Ash", 5], ["Birch", 2], ["Cedar", 1]):
        people.append(row)
    book.save(user.folder / "two.xlsx")
    user.choose("two.xlsx")
    user.press("Read the worksheet “Sheet”")
    user.press("Take smaller numbers as better")
    user.choose("two.xlsx", button="Add a file of weights")
    user.press("Take the weights from “two.xlsx#Next year”")
    user.solve(1, 1)
    assert "with weights" in user.answer.inner_text()
    user.press("Remove", within=user.page.locator("#solve-weights"))
    assert "with weights" not in user.verdict.inner_text()
    assert "Take the weights from “two.xlsx#Next year”" in user.verdict.inner_text()


def has_flags(user):
    """One of these assumptions has no other reading, and the other needs a second file."""
    user.choose("roads.csv", "from,to,km,oneway\nA,B,3,yes\nB,C,4,no\nC,D,2,no\n")
    user.page.get_by_text("More ways to read it").press("Enter")
    user.page.get_by_label("The table is").select_option(label="a network of roads or links")
    user.numbers_are("distances or losses: less is better")
    assert user.verdict.locator("form", has_text="one-way").locator("button").count() == 0
    assert "one-way" in user.verdict.inner_text()
    places = "name,latitude,longitude,candidate\nA,50,1,yes\nB,51,1,no\nC,52,2,no\n"
    user.choose("places.csv", places)
    user.press("Take smaller numbers as better")
    with user.page.expect_file_chooser():
        user.press("Add a file of sites", within=user.verdict)


def has_a_list(user):
    shutil.copy(MISREAD / "trips.csv", user.folder)
    user.choose("trips.csv")
    user.press("Take “to_id” as the names of the sites")
    assert user.solve(1, 1) == (["1"], 11 / 3)


def adds_weights(user):
    user.choose("depots.csv", DEPOTS)
    user.numbers_are("distances or losses: less is better")
    user.page.get_by_label("The sites are the columns").check()
    people = "Village,people\nAsh,8\nBirch,1\nCedar,1\n"
    user.choose("my people.csv", people, "Add a file of weights")
    assert user.solve(1, 1) == (["Depot A"], 3.1)
    user.press("Remove my people.csv")
    assert user.answer.inner_text() == ""
    assert user.solve(1, 1) == (["Depot B"], 16 / 3)


def adds_sites(user):
    user.choose("towns.csv", "name,x,y\nAsh,0,0\nBirch,6,0\n")
    user.numbers_are("distances or losses: less is better")
    user.page.get_by_label("The table is").select_option(label="points on a map")
    user.choose("towns.csv", "name,x,y\nHill,3,4\n", "Add a file of sites")
    assert "two different files are called towns.csv" in user.verdict.inner_text()
    user.choose("masts.csv", "name,x,y\nHill,3,4\nMoor,9,9\n", "Add a file of sites")
    (user.folder / "towns.csv").write_text("name,x,y\nAsh,0,0\nBirch,6,0\n")
    assert user.solve(1, 0.5) == (["Hill"], 5)
    assert "map" in user.answer.locator("img").get_attribute("alt")


def has_a_budget(user):
    user.choose("costs.csv", "set,cost,Ash,Birch\nMill,9,1,1\nDock,4,0.5,0\nFarm,4,0,0.25\n")
    user.page.get_by_label("The most that they may cost").fill("8")
    assert user.solve("", 1) == (["Dock", "Farm"], 0.75)


def has_odd_names(user):
    table = f'set,Ash,Birch\n{HOSTILE},0.5,0.25\n"$(a), it\'s",1,1\nMill,0.1,0.1\n'
    user.choose("-<b>.csv", table)
    user.page.get_by_label("The row or column").select_option("$(a), it's")
    user.press("Apply")
    assert user.solve(1, 1) == ([HOSTILE], 0.75)
    assert user.page.locator("#solve-page img").count() == 1
    user.ask(1, 5)
    assert "for 5 % write 5%" in user.outcome().inner_text()


def stops(user):
    user.cli("generate", "sensor", "--sets", 150, "--items", 150, "--output", "hard.csv")
    user.choose("hard.csv")
    user.page.get_by_label("Time limit").fill("0")
    user.ask(20, 0.05)
    user.outcome().wait_for(state="attached")
    assert "The time ran out" in user.answer.inner_text()
    user.page.get_by_label("Time limit").fill("")
    user.ask(20, 0.05)
    user.press("Stop", within=user.page.locator("#solve-solver"))
    assert (user.outcome().inner_text(), user.answer.inner_text()) == ("Stopped.", "")
    user.ask(20, 0.05)
    user.page.locator("#solve-solver").get_by_role("button", name="Stop").wait_for()
    user.page.get_by_label("The most sites").fill("1")
    assert "the question has changed" in user.outcome().inner_text()
    assert user.answer.inner_text() == ""


def test_from_disk_the_page_says_that_python_cannot_run(reader):
    reader.page.goto((reader.site / "solve.html").as_uri())
    expect(reader.page.locator("#solve-no-python")).to_contain_text("opened from disk")
    assert reader.page.get_by_text("Python cannot run here").is_visible()
    assert reader.page.locator("#solve-page").is_hidden()
