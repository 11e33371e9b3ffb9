// Keeps the student's work in this browser, and tells the page whenever it changes.
//
// The record is {format, seed, exercises, numbers}, and the last two go by key (see course.js).
// `numbers` remembers what Python has worked out for a seed. `exercises` has an entry for each
// exercise that was opened:
//
//   text     the answer
//   status   the verdict of its last check, or "edited" if it has changed since
//   edited   when the text last changed, in milliseconds since 1970
//   chosen   when the student last chose this text over another version
//   hints    the hints that were shown
//   others   versions that are put aside, each with its own text, status, edited and chosen
//
// Only `text` is sure to be there.

const STORE_KEY = "cvarsub-work";
const STORE_FORMAT = 1;

function isVersion(version) {
  if (typeof version?.text !== "string") return false;
  const times = [version.edited ?? 0, version.chosen ?? 0];
  return typeof (version.status ?? "") === "string" && times.every(Number.isFinite);
}

function isEntry(entry) {
  if (!isVersion(entry)) return false;
  const { hints = [], others = [] } = entry;
  if (!Array.isArray(hints) || !Array.isArray(others)) return false;
  return hints.every(hint => typeof hint === "string") && others.every(isVersion);
}

function isRecord(record) {
  if (typeof record?.seed !== "string" || !(record.exercises instanceof Object)) return false;
  return Object.values(record.exercises).every(isEntry);
}

const store = {
  record: { format: STORE_FORMAT, seed: DEFAULT_SEED, exercises: {} },
  // Why the work cannot be saved, if it cannot. It then lasts only as long as the page.
  trouble: "",
  watchers: [],

  get seed() {
    return this.record.seed;
  },

  // Return the entry under a key, or undefined if that exercise was never opened.
  entry(key) {
    return this.record.exercises[key];
  },

  // Return the entry of an exercise, for the present seed.
  entryOf(exercise) {
    return this.entry(keyOf(exercise, this.seed));
  },

  // Call `watcher` now, and again after each change.
  watch(watcher) {
    this.watchers.push(watcher);
    watcher();
  },

  // Let the function `edit` change the record, and save the result.
  change(edit) {
    this.read(); // another tab may have written meanwhile
    edit(this.record);
    this.write();
    this.announce();
  },

  update(key, changes) {
    this.change(record => {
      record.exercises[key] = { ...record.exercises[key], ...changes };
    });
  },

  announce() {
    for (const watcher of this.watchers) watcher();
  },

  read() {
    if (this.trouble) return;
    const unreadable = "The work in this browser cannot be read.";
    try {
      const saved = JSON.parse(localStorage.getItem(STORE_KEY)) ?? this.record;
      if (saved.format > STORE_FORMAT) {
        this.trouble = "This browser holds work from a later edition of the book.";
      } else if (isRecord(saved)) {
        this.record = saved;
      } else {
        this.trouble = unreadable;
      }
    } catch {
      this.trouble = unreadable;
    }
  },

  // What we could not read, we do not overwrite.
  write() {
    if (this.trouble) return;
    try {
      localStorage.setItem(STORE_KEY, JSON.stringify(this.record));
    } catch {
      this.trouble = "This browser's storage is full, or switched off.";
    }
  },
};

// Return a paragraph that appears if work is not being saved, and `matters()` says that it should.
function storageWarning(matters) {
  const warning = element("p", { className: "live-error", role: "alert" });
  store.watch(() => {
    warning.hidden = !store.trouble || !matters();
    warning.textContent = `${store.trouble} What you write now is not saved: ` +
      "use “Download my work” before you leave.";
  });
  return warning;
}

store.read();
// The work may change in another tab, or while this page waits behind the Back button.
for (const event of ["storage", "pageshow"]) {
  addEventListener(event, () => {
    store.read();
    store.announce();
  });
}
