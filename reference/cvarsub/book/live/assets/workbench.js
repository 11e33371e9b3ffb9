// Gives each exercise its editor and its buttons, and sets the exercises' page going.

const EDITOR_LINES = 32; // a longer answer scrolls, so that the buttons stay near
const HOW_TO_TRY = "To try a function, call it at the end of your file, inside print(…).";

// The editor of one exercise, in the element `root`. It always shows what the store holds.
class Workbench {
  constructor(root) {
    this.exercise = exerciseNamed(root.dataset.exercise);
    this.openButton = button("Open the editor", () => this.panel.attempt(() => this.open(), false));
    this.solutionButton = button("Solution", () => this.showSolution());
    this.tools = [button("Check", () => this.check())];
    if (this.exercise.kind === "code" || this.exercise.kind === "counterexample") {
      this.tools.push(button("Run", () => this.run()));
    }
    this.tools.push(button("Hint", () => this.hint()), this.solutionButton);
    this.tools.push(button("Reset", () => this.reset()));
    this.state = element("span", { className: "live-state" });
    this.panel = new Panel(root, this.openButton, ...this.tools, this.state);

    this.hints = element("ol", { className: "live-hints", ariaLive: "polite" });
    this.others = element("div", { className: "live-others" });
    root.append(storageWarning(() => this.panel?.editor), this.hints, this.others);

    this.hasSolution = false;
    this.shownKey = this.key;
    // The last version that was opened or checked. To undo back to it is not to edit.
    this.settled = null;
    // This is true while the editor's text is being changed by us, and not by the student.
    this.isCatchingUp = false;
    store.watch(() => this.show());
  }

  get key() {
    return keyOf(this.exercise, store.seed);
  }

  get entry() {
    return store.entry(this.key);
  }

  async open() {
    await loadAce();
    this.hasSolution = (await manifest()).solutions;
    while (!this.entry) { // this runs twice if the seed changes while we wait
      const key = this.key;
      const text = await starterFor(this.exercise, store.seed);
      store.change(record => {
        record.exercises[key] ??= { text };
      });
    }
    this.settle();
    await this.panel.edit(this.entry.text, {
      label: `Your answer to ${this.exercise.name}`,
      isPython: this.exercise.kind !== "proof",
      submit: () => this.check(),
      verb: "checks",
      maxLines: EDITOR_LINES,
    });
    const editor = this.panel.editor;
    editor.on("change", () => this.saveEdit());
    editor.navigateFileEnd();
    editor.renderer.scrollCursorIntoView();
    editor.focus();
    store.announce();
    this.panel.bar.scrollIntoView({ block: "nearest" });
  }

  settle() {
    [this.settled] = versionsOf(this.entry);
  }

  saveEdit() {
    if (this.isCatchingUp) return;
    const text = this.panel.editor.getValue();
    if (text === this.settled.text) store.update(this.key, this.settled);
    else store.update(this.key, { text, status: "edited", edited: Date.now() });
  }

  // Return the answer of workbench.py to a request about this exercise.
  async ask(action, details = {}) {
    const key = this.key;
    const request = { to: "workbench", action, name: this.exercise.name, seed: store.seed };
    const answer = await this.panel.ask({ ...request, ...details });
    if (answer.error) throw new Error(answer.error);
    if (key !== this.key) throw new Error("The seed has changed meanwhile. Try again.");
    return answer;
  }

  check() {
    return this.panel.attempt(async () => {
      const work = textsByName();
      const verdict = await this.ask("check", { work });
      const isUnchanged = this.entry.text === work[this.exercise.name];
      if (isUnchanged) {
        store.update(this.key, { status: verdict.status });
        this.settle();
      }
      this.panel.output.innerHTML = verdict.html;
      this.panel.output.prepend(verdictView(verdict));
    });
  }

  // Run the file as a program, like a block of a chapter. Nothing is checked.
  run() {
    return this.panel.attempt(async () => {
      const cell = { kind: "python", code: this.entry.text, options: {}, files: {} };
      const answer = await this.panel.ask({ to: "blocks", cells: [cell] });
      showAnswer(this.panel, answer);
      if (!answer.html && !answer.error) {
        this.panel.output.append(element("p", { className: "live-keys" }, HOW_TO_TRY));
      }
    });
  }

  hint() {
    const seen = this.entry.hints?.length ?? 0;
    if (seen >= this.exercise.hints.length) this.panel.status("That was the last hint.");
    else store.update(this.key, { hints: this.exercise.hints.slice(0, seen + 1) });
  }

  showSolution() {
    if (!confirm("Show the solution?")) return;
    this.panel.attempt(async () => {
      const { text } = await this.ask("solution");
      this.panel.output.append(listing(text));
    });
  }

  reset() {
    if (!confirm("Replace your answer with the starter?")) return;
    const bringStarter = async () => {
      const key = this.key;
      const text = await starterFor(this.exercise, store.seed);
      if (key !== this.key) return;
      this.settled = { text, status: undefined, edited: undefined };
      this.panel.editor.setValue(text, 1); // 1 puts the cursor at the end; Ctrl+Z undoes it all
      this.panel.clear();
    };
    this.panel.attempt(bringStarter, false);
  }

  // Make all that is shown agree with the store.
  show() {
    const entry = this.entry;
    if (this.key !== this.shownKey) this.panel.clear(); // that output was for another seed
    this.shownKey = this.key;
    if (!entry) this.panel.closeEditor();
    const isOpen = this.panel.editor !== null;
    if (isOpen && this.panel.editor.getValue() !== entry.text) this.catchUp();

    this.openButton.hidden = isOpen;
    for (const tool of this.tools) tool.hidden = !isOpen;
    if (!this.hasSolution) this.solutionButton.hidden = true;
    this.state.textContent = entry?.status ?? "";
    this.state.dataset.status = entry?.status ?? "";
    const hints = isOpen ? entry.hints : [];
    replaceIfChanged(this.hints, (hints ?? []).map(text => element("li", {}, text)));
    replaceIfChanged(this.others, versionsPutAside(this.key));
  }

  // Show a text that came from another seed, another tab or a zip.
  catchUp() {
    this.isCatchingUp = true;
    this.panel.editor.session.setValue(this.entry.text);
    this.isCatchingUp = false;
    this.settle();
    this.panel.clear();
  }
}

// Return the text of each exercise that was opened, for the present seed.
function textsByName() {
  const texts = {};
  for (const exercise of course.exercises) {
    const entry = store.entryOf(exercise);
    if (entry) texts[exercise.name] = entry.text;
  }
  return texts;
}

function verdictView({ status, message, details }) {
  const headline = element("p", {}, element("strong", {}, status), " ", message);
  const list = element("dl");
  for (const [label, text] of details) {
    list.append(element("dt", {}, label), element("dd", {}, text));
  }
  const view = element("div", { className: "live-verdict", role: "status" }, headline, list);
  view.dataset.status = status;
  return view;
}

if (course.exercises.length > 0) {
  followSeedInLink();
  for (const root of document.querySelectorAll(".task-numbers")) showOwnNumbers(root);
  for (const root of document.querySelectorAll(".workbench")) new Workbench(root);
  for (const root of document.querySelectorAll(".workbench-seed")) new SeedBox(root);
  for (const root of document.querySelectorAll(".workbench-transfer")) addTransferButtons(root);
}
