// Gives each visible block of code its buttons: Run, Edit, Reset and "Add a file".
// A cell is one block's record, as markup.py wrote it: {kind, code, options, files}.

function readCells() {
  const script = document.getElementById("live-cells");
  return script ? JSON.parse(script.textContent) : [];
}

// The page's cells as the book has them.
const bookCells = readCells();
// Each cell as it last ran without an error. Later blocks build on these.
const cells = [...bookCells];
// A cell with no code, which brings the reader's own files to every run.
const uploads = { kind: "hidden", code: "", options: {}, files: {} };

const PICTURE_TYPES = { png: "image/png", svg: "image/svg+xml" };
// A longer list of files would crowd the page, so it starts folded.
const MOST_UNFOLDED_FILES = 7;

// Show a file under the output, if it is a picture or a web page.
function showFile(output, name, data) {
  const ending = name.split(".").pop().toLowerCase();
  if (PICTURE_TYPES[ending]) {
    output.append(element("img", { src: blob(data, PICTURE_TYPES[ending]), alt: name }));
  } else if (ending === "html") {
    const src = blob(data, "text/html");
    output.append(element("iframe", { sandbox: "allow-scripts", src, title: name }));
  }
}

// Add a link by which to download each file.
function offerFiles(output, files) {
  const names = Object.keys(files);
  if (names.length === 0) return;
  const links = element("p");
  for (const name of names) {
    const download = name.split("/").pop();
    links.append(element("a", { href: blob(files[name]), download }, name), " ");
  }
  const open = names.length <= MOST_UNFOLDED_FILES;
  const summary = element("summary", {}, "Files written");
  output.append(element("details", { className: "live-files", open }, summary, links));
}

// Show all that blocks.py has answered.
function showAnswer(panel, answer) {
  panel.output.innerHTML = answer.html;
  if (answer.error) panel.complain(answer.error);
  for (const [name, data] of Object.entries({ ...answer.figures, ...answer.files })) {
    showFile(panel.output, name, data);
  }
  offerFiles(panel.output, answer.files);
  if (!panel.output.hasChildNodes()) {
    panel.output.append(element("p", { className: "live-keys" }, "It ran, and printed nothing."));
  }
}

// Add one of the reader's files to `uploads`. It stays in this page's memory, and is sent nowhere.
function upload(file, panel) {
  const reader = new FileReader();
  reader.onload = () => {
    // The result is "data:TYPE;base64,CONTENT".
    uploads.files[file.name] = reader.result.split(",").pop();
    panel.status(`This page can now read ${Object.keys(uploads.files).join(", ")}.`);
  };
  reader.onerror = () => panel.status(`Could not read ${file.name}.`);
  reader.readAsDataURL(file);
}

// A block's edited code is its draft. The tab keeps drafts, so that they survive Back and a reload.
// These are the names of the drafts that it could not keep. The page warns before those are lost.
const unkeptDrafts = new Set();

function readDraft(name) {
  try {
    return sessionStorage.getItem(name);
  } catch {
    return null;
  }
}

// Keep a draft, or forget it if `code` is null.
function keepDraft(name, code) {
  unkeptDrafts.delete(name);
  try {
    if (code === null) sessionStorage.removeItem(name);
    else sessionStorage.setItem(name, code);
  } catch {
    if (code !== null) unkeptDrafts.add(name);
  }
}

addEventListener("beforeunload", event => {
  if (unkeptDrafts.size > 0) event.preventDefault();
});

// One block of the page, in the element `root`. `original` is its cell as the book has it, and
// `number` is its place among the page's cells, or null if it is not one of them.
class Block {
  constructor(root, original, number) {
    this.original = original;
    this.number = number;
    // What the book shows. Python has a listing and perhaps output; commands have only output.
    this.listing = root.querySelector(".highlight");
    this.printed = root.querySelector(".printed, .terminal");

    const runButton = button("Run", () => this.run());
    this.editButton = button("Edit", () => this.edit());
    this.resetButton = button("Reset", () => this.reset(), true);
    this.addButton = button("Add a file", () => this.chooser.click(), true);
    this.panel = new Panel(root, runButton, this.editButton, this.resetButton, this.addButton);
    if (this.listing && this.printed) this.panel.output.before(this.printed);

    this.chooser = element("input", { type: "file", multiple: true });
    this.chooser.onchange = () => {
      for (const file of this.chooser.files) upload(file, this.panel);
      this.chooser.value = ""; // so that the same file can be chosen again
    };

    // With the book's code in its name, a draft never lands in another block of a later edition.
    this.draftName = JSON.stringify(["cvarsub-draft-1", location.pathname, number, original.code]);
    const draft = readDraft(this.draftName);
    if (draft !== null) this.panel.attempt(() => this.openEditor(draft), false);
  }

  // Return the cell as it now stands, with the reader's changes.
  cell() {
    if (!this.panel.editor) return this.original;
    const code = this.panel.editor.getValue();
    const unchanged = code.trim() === this.original.code.trim();
    // The options cut an excerpt from the output. That suits only the book's own command.
    const options = unchanged ? this.original.options : {};
    return { ...this.original, code, options };
  }

  run() {
    return this.panel.attempt(async () => {
      const cell = this.cell();
      const earlier = this.number === null ? [] : cells.slice(0, this.number);
      if (this.panel.editor) this.hideBookOutput();
      const answer = await this.panel.ask({ to: "blocks", cells: [...earlier, uploads, cell] });
      showAnswer(this.panel, answer);
      if (!answer.error) this.passOn({ ...cell, files: answer.files });
      if (answer.lacksALibrary && !this.panel.editor) this.keepBookOutput();
      else this.hideBookOutput();
      this.resetButton.hidden = false;
    });
  }

  edit() {
    const openAndFocus = async () => {
      await this.openEditor(readDraft(this.draftName) ?? this.original.code.trimEnd());
      this.panel.editor.focus();
    };
    return this.panel.attempt(openAndFocus, false);
  }

  // Put an editor with this code in the place of the book's.
  async openEditor(code) {
    const isPython = this.original.kind === "python";
    const label = isPython ? "Python code" : "Commands";
    await this.panel.edit(code, { label, isPython, submit: () => this.run() });
    const editor = this.panel.editor;
    editor.on("change", () => keepDraft(this.draftName, editor.getValue()));
    const replaced = this.listing ?? this.printed;
    replaced.hidden = true;
    // The book's output would seem to come from the draft.
    if (code !== this.original.code.trimEnd()) this.hideBookOutput();
    this.editButton.hidden = true;
    this.resetButton.hidden = false;
    this.addButton.hidden = false;
  }

  // Bring back the book's code and output.
  reset() {
    python.end(this.panel, new Stopped("Stopped."));
    this.panel.closeEditor();
    keepDraft(this.draftName, null);
    this.panel.clear();
    this.passOn(this.original);
    if (this.listing) this.listing.hidden = false;
    if (this.printed) this.printed.hidden = false;
    this.editButton.hidden = false;
    this.resetButton.hidden = true;
    this.addButton.hidden = true;
    this.editButton.focus();
  }

  // Have later blocks build on this version of the cell.
  passOn(cell) {
    if (this.number !== null) cells[this.number] = cell;
  }

  // The block cannot run here, so the reader still needs what it printed when the book was built.
  keepBookOutput() {
    if (!this.printed) return;
    this.printed.hidden = false;
    const note = "Above is the book's own output. Your browser could not run this, and says why:";
    this.panel.output.prepend(element("p", { className: "live-keys" }, note));
  }

  hideBookOutput() {
    if (this.printed) this.printed.hidden = true;
  }
}

for (const root of document.querySelectorAll(".live[data-cell]")) {
  const number = Number(root.dataset.cell);
  new Block(root, bookCells[number], number);
}

// A chapter closes with the command that checks its claims. The build does not run that command,
// so it is not a cell. It gets buttons all the same.
for (const listing of document.querySelectorAll(":not(.live) > .highlight")) {
  const code = listing.textContent.trim();
  if (!/^cvarsub verify[\w -]*$/.test(code)) continue;
  const root = element("div", { className: "live" });
  listing.replaceWith(root);
  root.append(listing);
  new Block(root, { kind: "console", code, options: {}, files: {} }, null);
}
