// Lets the student set their seed, by a box or by a link such as exercises.html?seed=5003.

function seedName(seed) {
  return element("strong", {}, `seed ${seed}`);
}

// Change to the seed that the student gave. The work of the old seed stays in the store.
function setSeed(text) {
  const seed = text.trim();
  if (!isSeed(seed)) {
    throw new Error(`A seed is a line of 1 to ${LONGEST_SEED} visible characters. ` +
      `The book's own is ${DEFAULT_SEED}. You are still on seed ${store.seed}.`);
  }
  store.change(record => {
    record.seed = seed;
  });
}

// Return a Map from each seed to the exercises by hand that have been worked on with it.
function workBySeed() {
  const work = new Map();
  for (const [key, entry] of Object.entries(store.record.exercises)) {
    const { exercise, seed } = splitKey(key);
    if (!exercise || seed === null || isBlank(exercise, entry.text)) continue;
    if (!work.has(seed)) work.set(seed, []);
    work.get(seed).push(exercise);
  }
  return work;
}

// Return a paragraph for each other seed that has work, with a button that brings it back.
// Given an exercise, we mention only the seeds that have work on that one.
function seedsPutAside(exercise = null) {
  const notes = [];
  for (const [seed, exercises] of workBySeed()) {
    if (seed === store.seed) continue;
    if (exercise && !exercises.includes(exercise)) continue;
    const words = element("span", {}, "Your work on ", seedName(seed), " is put aside: ");
    words.append(...withCommas(exercises.map(linkTo)), ".");
    const back = button(`Go back to seed ${seed}`, () => setSeed(seed));
    notes.push(element("p", { className: "live-bar" }, words, back));
  }
  return notes;
}

// A box for the seed, at the end of the element `root`. Under it stands what is put aside.
class SeedBox {
  constructor(root) {
    this.field = element("input", { type: "text", size: 14, autocomplete: "off" });
    this.field.autocapitalize = "off"; // a phone would turn the seed "ada" into "Ada"
    this.field.spellcheck = false;
    this.field.onfocus = () => this.field.select(); // so that typing replaces the old seed
    // A seed that was typed but not set would leave the student with the wrong numbers.
    this.field.onchange = () => this.submit();
    const label = element("label", {}, "Seed ", this.field);
    this.panel = new Panel(root, label, button("Use this seed", () => this.submit()));
    this.notes = element("div", { className: "live-seed", role: "status" });
    this.panel.output.before(this.notes);
    this.shownSeed = null;
    store.watch(() => this.show());
  }

  submit() {
    const isUntouched = this.field.value === "" && store.seed === DEFAULT_SEED;
    if (!isUntouched) this.panel.attempt(() => setSeed(this.field.value));
  }

  show() {
    const seed = store.seed;
    if (seed !== this.shownSeed) { // otherwise we would erase what is being typed
      this.field.value = seed === DEFAULT_SEED ? "" : seed;
      this.shownSeed = seed;
    }
    const present = element("p", {}, "You are on ", seedName(seed));
    if (seed === DEFAULT_SEED) present.append(", the book's own. If you were given one, enter it.");
    else present.append(". Each exercise by hand has its numbers.");
    replaceIfChanged(this.notes, [present, ...seedsPutAside()]);
  }
}

// Take the seed from the page's address, if it has one.
function followSeedInLink() {
  const linked = new URL(location).searchParams.get("seed");
  if (linked === null) return;
  // An address behind the Back button may have a seed that the student has corrected since.
  const [visit] = performance.getEntriesByType("navigation");
  const isOutdated = visit?.type === "back_forward" && store.seed !== DEFAULT_SEED;
  try {
    if (!isOutdated) setSeed(linked);
  } catch (error) {
    // The link may lead far down the page, where a note at the top would not be seen.
    alert(`The seed in this link cannot be used. ${error.message}`);
  }
  // The address must follow later changes, or a reload would bring its old seed back.
  store.watch(() => {
    const address = new URL(location);
    if (address.searchParams.get("seed") === store.seed) return;
    address.searchParams.set("seed", store.seed);
    history.replaceState(history.state, "", address);
  });
}
