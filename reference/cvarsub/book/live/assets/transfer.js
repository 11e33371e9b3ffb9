// The buttons "Download my work" and "Load my work". Neither needs the network, or Python.

// Say how far an exercise has come, for the present seed. The answer is a heading of the receipt.
function standing(exercise) {
  const entry = store.entryOf(exercise);
  if (!entry || isBlank(exercise, entry.text)) return "Still blank";
  if (exercise.kind === "proof") return "Proofs written";
  if (entry.status === "passed") return "Passed";
  if (entry.status === "failed" || entry.status === "to do") return "Not passed";
  return "Not checked since the last edit";
}

// Return a list that sorts the exercises by how far they have come.
function receipt() {
  const groups = {
    "Passed": [],
    "Not passed": [],
    "Not checked since the last edit": [],
    "Proofs written": [],
    "Another version is put aside": [],
    "Still blank": [],
  };
  for (const exercise of course.exercises) {
    groups[standing(exercise)].push(exercise);
    if (store.entryOf(exercise)?.others?.length > 0) {
      groups["Another version is put aside"].push(exercise);
    }
  }
  const list = element("dl", { className: "live-receipt" });
  list.append(element("dt", {}, "Seed"), element("dd", {}, store.seed));
  for (const [heading, exercises] of Object.entries(groups)) {
    const isAlwaysShown = heading === "Passed" || heading === "Still blank";
    if (exercises.length === 0 && !isAlwaysShown) continue;
    const links = exercises.length > 0 ? withCommas(exercises.map(linkTo)) : ["none"];
    list.append(element("dt", {}, `${heading} (${exercises.length})`), element("dd", {}, ...links));
  }
  return list;
}

// Download the zip, and put a receipt into the element `output`.
function downloadWork(output) {
  store.read();
  if (Object.keys(store.record.exercises).length === 0) {
    throw new Error("There is no work yet. Open an exercise first.");
  }
  const href = URL.createObjectURL(packWork(store.record));
  element("a", { href, download: ZIP_NAME }).click();
  output.append(element("p", {}, `${ZIP_NAME} is among your downloads. It holds:`), receipt());
  for (const seed of workBySeed().keys()) {
    if (seed === store.seed) continue;
    const warning = " is in the zip too, but it is put aside, and will not be graded.";
    output.append(element("p", {}, "Your work on ", seedName(seed), warning));
  }
}

// Add the work in a zip to the store, and report on it in the element `output`.
async function loadWork(zip, output) {
  let work;
  try {
    work = await unpackWork(zip);
  } catch (error) {
    throw new Error(`${zip.name} cannot be loaded: ${error.message}. Nothing here has changed.`);
  }
  const questions = [];
  store.change(record => {
    const hasOwnSeed = record.seed !== DEFAULT_SEED || workBySeed().has(DEFAULT_SEED);
    if (!hasOwnSeed) record.seed = work.seed;
    for (const [key, loaded] of Object.entries(work.exercises)) {
      const { exercise } = splitKey(key);
      const here = record.exercises[key];
      if (areRivals(exercise, here, loaded)) questions.push(versionQuestion(key, here, loaded));
      record.exercises[key] = mergeEntries(exercise, here, loaded);
    }
  });

  output.append(element("p", {}, `${zip.name} is loaded.`));
  const seedMatters = work.seed !== DEFAULT_SEED || Object.keys(work.exercises).some(hasSeed);
  if (seedMatters && work.seed !== store.seed) output.append(seedQuestion(work.seed));
  if (work.leftOut.length > 0) {
    const note = "These were left out, as they are not exercises of this book: ";
    output.append(element("p", {}, note, work.leftOut.join(", ")));
  }
  if (questions.length > 0) {
    const question = "This browser and the zip both have work on the exercises below. " +
      "Which do you want to go on with? The other is put aside, under its exercise.";
    output.append(element("p", {}, element("strong", {}, question)), ...questions);
  }
}

// Say whether two entries hold different attempts at an exercise. `here` may be undefined.
function areRivals(exercise, here, loaded) {
  if (!here || here.text === loaded.text) return false;
  return !isBlank(exercise, here.text) && !isBlank(exercise, loaded.text);
}

function hasSeed(key) {
  return splitKey(key).seed !== null;
}

function seedQuestion(seed) {
  const words = element("span", {}, "The zip was on ", seedName(seed), ", and this page is not.");
  const question = element("p", { className: "live-bar" }, words);
  question.append(button(`Change to seed ${seed}`, () => {
    setSeed(seed);
    question.remove();
  }));
  return question;
}

// Put the two buttons at the end of the element `root`.
function addTransferButtons(root) {
  const chooser = element("input", { type: "file", accept: ".zip,application/zip", hidden: true });
  const download = button("Download my work", () => {
    panel.attempt(() => downloadWork(panel.output));
  });
  const load = button("Load my work", () => chooser.click());
  const panel = new Panel(root, download, load);
  chooser.onchange = async () => {
    const [zip] = chooser.files;
    if (zip) await panel.attempt(() => loadWork(zip, panel.output));
    chooser.value = ""; // so that the same file can be chosen again
  };
  root.append(chooser, storageWarning(() => true));
}
