// The page solve.html. It holds the files and the keywords, and asks Python about them.
//
// Every change, to a file, a keyword or a setting, passes through `withdrawAnswer`. So an answer
// on the screen always belongs to what is above it.

// The keywords of `cvarsub.solve` that the page has a box for.
const SETTINGS = ["k", "alpha", "budget", "time_limit"];
const TYPING_PAUSE = 250; // milliseconds without a change, after which the file is read again

class SolvePage {
  constructor() {
    this.files = {}; // promises, under the keys source, weights and sites
    this.keywords = {};
    this.titles = []; // those of the table's columns
    this.readingChanges = 0; // these two counts tell whether a reply from Python is outdated
    this.allChanges = 0;

    this.controls = new Controls(revision => this.revise(revision));
    this.choosers = {};
    for (const key of ["source", "weights", "sites"]) {
      this.choosers[key] = new FileChooser(part(key), file => this.takeFile(key, file));
    }
    for (const example of part("examples").querySelectorAll("button")) {
      example.onclick = () => this.choosers.source.choose(example.value, bookFile(example.value));
    }
    this.retry = button("Try again", () => this.accept({}), true);
    this.reader = new Panel(part("reader"), this.retry);
    this.solver = new Panel(part("solver"), element("button", {}, "Solve"));
    part("settings").oninput = () => this.withdrawAnswer();
    part("settings").onsubmit = event => {
      event.preventDefault();
      this.solver.attempt(() => this.solve());
    };
  }

  takeFile(key, file) {
    if (key === "source") this.forgetTable();
    // A keyword may have picked a worksheet of the file that is being replaced.
    this.keywords = without(this.keywords, change => key in change);
    if (file) this.files[key] = file;
    else delete this.files[key];
    file?.catch(() => {}); // `read` reports the failure
    part("steps").hidden = !this.files.source;
    this.reread();
  }

  // What was said of one table, and the files that went with it, must not pass to the next.
  forgetTable() {
    python.end(this.reader, new Stopped("Stopped."));
    this.files = {};
    this.keywords = {};
    this.choosers.weights.show("");
    this.choosers.sites.show("");
    part("budget").value = "";
    part("money").hidden = true;
    this.clearReading();
  }

  revise(revision) {
    this.keywords = revision(this.keywords);
    this.reread();
  }

  // Follow a piece of advice, or take the other reading of an assumption.
  accept = added => {
    part("verdict").focus(); // the button is about to vanish
    this.revise(keywords => merged(keywords, added));
  };

  withdrawAnswer() {
    this.allChanges += 1;
    const isSolving = this.solver.output.dataset.live === "running";
    if (isSolving || part("answer").hasChildNodes()) {
      python.end(this.solver, new Stopped("Stopped, because the question has changed."));
      part("outdated").textContent = "The question has changed. Press Solve for its answer.";
    }
    part("answer").replaceChildren();
    if (!isSolving) this.solver.clear();
  }

  reread() {
    this.readingChanges += 1;
    this.withdrawAnswer();
    this.controls.show(this.keywords);
    part("reading").ariaBusy = "true";
    this.retry.hidden = true;
    // If the panel is busy, this does nothing, and the `read` that is under way goes round again.
    this.reader.attempt(() => this.read());
  }

  // Read the file until a reply, or a failure, belongs to the present files and keywords.
  async read() {
    while (this.files.source) {
      const changes = this.readingChanges;
      const isCurrent = () => changes === this.readingChanges;
      await new Promise(resolve => setTimeout(resolve, TYPING_PAUSE));
      if (!isCurrent()) continue;
      try {
        const reading = await this.reader.ask(await this.request("reading"));
        if (isCurrent()) return this.showReading(reading);
      } catch (error) {
        if (!isCurrent()) continue;
        this.clearReading();
        this.retry.hidden = false;
        if (error instanceof Stopped) this.retry.focus();
        throw error;
      }
    }
  }

  async request(to) {
    return { to, keywords: this.keywords, files: await whenLoaded(this.files) };
  }

  clearReading() {
    part("corner").replaceChildren();
    part("verdict").replaceChildren();
    part("reading").ariaBusy = "false";
    this.controls.listLines({ columns: [], rows: [] });
  }

  showReading(reading) {
    const { understood, stop } = reading;
    this.titles = reading.columns;
    this.controls.listLines(reading);
    part("corner").replaceChildren(...cornerParts(reading));
    if (stop) {
      part("verdict").replaceChildren(stopBox(stop, this.titles, this.accept));
    } else {
      const assumptions = assumptionsBox(understood, this.titles, this.accept);
      part("verdict").replaceChildren(facts(questionPairs(understood)), assumptions);
      // A budget that has been typed stays in sight, since it is part of the question.
      part("money").hidden = !understood.hasCosts && part("budget").value === "";
    }
    part("reading").ariaBusy = "false";
  }

  settings() {
    const typed = SETTINGS.map(name => [name, part(name).value.trim()]);
    const settings = Object.fromEntries(typed.filter(([, text]) => text !== ""));
    if ("k" in settings) settings.k = Number(settings.k);
    if (!("k" in settings || "budget" in settings)) throw new Error("Say how many sites to choose.");
    return settings;
  }

  async solve() {
    const changes = this.allChanges;
    part("answer").replaceChildren();
    part("outdated").textContent = "";
    const request = { settings: this.settings(), ...(await this.request("solving")) };
    if (changes !== this.allChanges) return;
    // The answer comes first, as text that Python prints. The reply then brings its picture.
    this.solver.stream = text => {
      part("answer").replaceChildren(...answerParts(JSON.parse(text), this.titles, this.accept));
      part("answer").focus();
    };
    const { error, picture } = await this.solver.ask(request);
    if (error) throw new Error(capitalized(error));
    part("answer").querySelector("figure")?.append(...pictureParts(picture));
  }
}

// The page comes with a notice that Python cannot run, for a browser that runs no scripts.
async function openPage() {
  if (!window.WebAssembly) return;
  const notice = part("no-python");
  notice.hidden = true;
  try {
    await manifest();
  } catch (error) {
    notice.append(element("p", {}, error.message));
    notice.hidden = false;
    return;
  }
  new SolvePage();
  part("page").hidden = false;
}

openPage();
