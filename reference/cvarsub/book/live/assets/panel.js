// What a block of code and an exercise have in common: the worker that runs Python, the editor,
// and a panel, which is a row of buttons with room for output under it.
// The build joins this file and the others that packing.py lists into one script.

// The address of the site's folder live/.
const LIVE = new URL(".", document.currentScript.src);
const TRY_AGAIN = "Check your connection, and try again.";

// Make an HTML element with these properties and children.
function element(tag, properties = {}, ...children) {
  const node = document.createElement(tag);
  Object.assign(node, properties);
  node.append(...children);
  return node;
}

function button(name, onclick, hidden = false) {
  return element("button", { type: "button", onclick, hidden }, name);
}

function listing(text) {
  return element("pre", {}, element("code", {}, text));
}

// Return a list of these things with a comma between each two.
function withCommas(things) {
  return things.flatMap(thing => [", ", thing]).slice(1);
}

// Give a node new children, unless they read the same as the old. To replace those for nothing
// would lose the keyboard's place, and make a screen reader repeat them.
function replaceIfChanged(node, children) {
  const text = children.map(child => child.textContent).join("");
  if (text !== node.textContent) node.replaceChildren(...children);
}

// Return an address at which the browser finds a file. The file's content is given in base 64.
function blob(base64, type = "application/octet-stream") {
  const bytes = Uint8Array.from(atob(base64), character => character.charCodeAt(0));
  return URL.createObjectURL(new Blob([bytes], { type }));
}

// Return a function that calls `load` the first time, and from then on reuses its result.
// A failure is not remembered, so the next call tries again.
function once(load) {
  let loading = null;
  return () => {
    if (loading === null) {
      loading = load().catch(error => {
        loading = null;
        throw error;
      });
    }
    return loading;
  };
}

// Download the manifest, in which packing.py has said where everything else is.
const manifest = once(async () => {
  if (location.protocol === "file:") {
    throw new Error("A browser does not run Python in a page that was opened from disk. " +
      "Start “mkdocs serve” in the book's folder, or read the book on a web host.");
  }
  try {
    const response = await fetch(new URL("manifest.json", LIVE), { cache: "no-cache" });
    return await response.json();
  } catch {
    throw new Error(`Could not download manifest.json from the book's host. ${TRY_AGAIN}`);
  }
});

// The reason for which a job ends when the reader stops it.
class Stopped extends Error {}

// The page has one worker, so requests take turns. A job is a request, the panel that made it, and
// the two functions that settle its promise. The first job in the queue is the one that is running.
const python = {
  worker: null,
  queue: [],

  // Queue a request, and return a promise of Python's answer.
  ask(request, panel) {
    return new Promise((resolve, reject) => {
      this.queue.push({ request, panel, resolve, reject });
      if (this.queue.length === 1) this.next();
      else panel.status("Waiting for another run to end…");
    });
  },

  // Send the first job, if there is one, to the worker.
  async next() {
    const job = this.queue[0];
    if (!job) return;
    try {
      const settings = await manifest();
      if (job !== this.queue[0]) return; // it was stopped while we waited
      if (!this.worker) this.startWorker(job.panel);
      this.worker.postMessage({ manifest: settings, request: job.request });
    } catch (error) {
      this.end(job.panel, error);
    }
  },

  // Start a new worker. If its script cannot be loaded, that is reported on `panel`.
  startWorker(panel) {
    const worker = new Worker(new URL("worker.js", LIVE), { type: "module" });
    worker.onmessage = event => {
      // A worker that we have ended may still have messages on their way.
      if (worker === this.worker) this.hear(event.data);
    };
    worker.onerror = () => this.end(panel, new Error(`Could not start Python. ${TRY_AGAIN}`));
    this.worker = worker;
  },

  // Act on a message about the running job. worker.js describes the four kinds.
  hear({ kind, value }) {
    const job = this.queue[0];
    if (kind === "progress") job.panel.status(value);
    if (kind === "output") job.panel.stream(value);
    if (kind === "failed") this.end(job.panel, new Error(value));
    if (kind === "done") {
      this.queue.shift();
      job.resolve(value);
      this.next();
    }
  },

  // Make this panel's job, if it has one, fail with the error.
  end(panel, error) {
    const position = this.queue.findIndex(job => job.panel === panel);
    if (position === -1) return;
    const [job] = this.queue.splice(position, 1);
    job.reject(error);
    if (position === 0) {
      // It was running. We stop Python by ending its worker, and the next job starts a new one.
      this.worker?.terminate();
      this.worker = null;
      this.next();
    }
  },
};

// Download the editor, Ace, and its colours for Python.
const loadAce = once(async () => {
  const home = new URL((await manifest()).ace, LIVE);
  await loadEditorScript(new URL("ace.js", home));
  await loadEditorScript(new URL("mode-python.js", home));
});

function loadEditorScript(address) {
  return new Promise((resolve, reject) => {
    const script = element("script", { src: address });
    script.onload = resolve;
    script.onerror = () => {
      reject(new Error(`Could not download the editor from ${address.host}. ${TRY_AGAIN}`));
    };
    document.head.append(script);
  });
}

// Each of these commands of Ace would download a further script, which the site does not have.
const ABSENT_COMMANDS = ["find", "replace", "showSettingsMenu", "openCommandPalette", "gotoline"];
const EDITOR_MARGIN = 8; // pixels above and below the text

// A row of buttons, with the output under it, at the end of the element `root`.
// `output.dataset.live` says how the latest run stands: running, done, stopped or failed.
class Panel {
  constructor(root, ...buttons) {
    this.stop = button("Stop", () => python.end(this, new Stopped("Stopped.")), true);
    this.note = element("span", { role: "status" });
    this.spinner = element("progress", { hidden: true, ariaLabel: "Working" });
    this.bar = element("div", { className: "live-bar" });
    this.bar.append(...buttons, this.stop, this.spinner, this.note);
    this.output = element("div", { className: "live-output" });
    this.streamed = null;
    this.editor = null;
    root.append(this.bar, this.output);
  }

  // Show a short note beside the buttons.
  status(text) {
    this.note.textContent = text;
  }

  // Add text that Python has printed while it is still running.
  stream(text) {
    if (!this.streamed) {
      this.streamed = element("pre", { className: "live-stream" });
      this.output.append(this.streamed);
    }
    this.streamed.append(text);
  }

  // Add an error message to the output.
  complain(text) {
    this.output.append(element("pre", { className: "live-error", role: "alert" }, text));
  }

  clear() {
    this.output.replaceChildren();
    delete this.output.dataset.live;
    this.streamed = null;
  }

  // Return Python's answer to a request. The button Stop shows until it comes.
  async ask(request) {
    this.stop.hidden = false;
    try {
      return await python.ask(request, this);
    } finally {
      // A reader who uses the keyboard would lose their place if the focused button vanished.
      if (document.activeElement === this.stop) {
        this.bar.querySelector("button:not([hidden])").focus();
      }
      this.stop.hidden = true;
    }
  }

  // Do a task, unless the panel is busy, and show its error if it fails.
  // If the task `prints`, its output takes the place of the last task's.
  async attempt(task, prints = true) {
    const busy = !this.spinner.hidden;
    if (busy) return;
    if (prints || this.output.dataset.live === "failed") this.clear();
    if (prints) this.output.dataset.live = "running";
    this.spinner.hidden = false;
    this.status("Loading…");
    try {
      await task();
      if (prints) this.output.dataset.live = "done";
    } catch (error) {
      this.complain(error.message);
      this.output.dataset.live = error instanceof Stopped ? "stopped" : "failed";
    }
    this.spinner.hidden = true;
    this.status("");
  }

  // Put an editor above the buttons. A screen reader calls it `label`. Ctrl+Enter calls `submit`,
  // and `verb` tells the reader what that does.
  async edit(text, { label, isPython, submit, verb = "runs", maxLines = Infinity }) {
    await loadAce();
    const host = element("div", { className: "live-editor" });
    const keys = `Ctrl+Enter ${verb} it. Esc, then Tab, leaves the editor.`;
    this.bar.before(host, element("p", { className: "live-keys" }, keys));
    this.editor = ace.edit(host, {
      value: text,
      mode: isPython ? "ace/mode/python" : null,
      wrap: !isPython,
      minLines: 2,
      maxLines,
      useWorker: false,
      showPrintMargin: false,
      showFoldWidgets: false,
      highlightActiveLine: false,
      newLineMode: "unix",
      enableKeyboardAccessibility: true,
      textInputAriaLabel: label,
    });
    this.editor.renderer.setScrollMargin(EDITOR_MARGIN, EDITOR_MARGIN);
    this.editor.commands.addCommand({
      name: "submit",
      bindKey: "Ctrl-Enter|Command-Enter|Shift-Enter",
      exec: submit,
    });
    this.editor.commands.removeCommands(ABSENT_COMMANDS);
    this.editor.resize(true);
  }

  closeEditor() {
    if (!this.editor) return;
    const host = this.editor.container;
    const noteOnKeys = host.nextSibling;
    noteOnKeys.remove();
    host.remove();
    this.editor.destroy();
    this.editor = null;
  }
}
