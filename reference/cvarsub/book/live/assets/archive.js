// Turns the record of the student's work (see store.js) into cvarsub-work.zip, and back.
//
// The zip is a folder such as `cvarsub exercise start` makes, with the work of the present seed.
// One more file holds every entry of the record, so that loading the zip loses nothing.

const ZIP_NAME = "cvarsub-work.zip";
const PROGRESS_FILE = ".cvarsub-progress.json"; // course/progress.py describes it
const RECORD_FILE = ".cvarsub-browser.json";
const FOLDER_FORMAT = 1; // this is FORMAT of course/materials.py

// In bytes. A browser stores about this much for a site, so nothing larger could be kept.
const LARGEST_FILE = 5e6;
const LARGEST_ZIP = 100e6; // a folder that was zipped again may hold much else

const FROM_LATER_EDITION = "it comes from a later edition of the book";

// An earlier edition kept no times. Work from it was last edited before this page was published.
const PUBLISHED = Date.parse(document.lastModified);

// Return the zip of a record, as a Blob.
function packWork({ format, seed, exercises }) {
  const files = [];
  const progress = { format: FOLDER_FORMAT, seed, exercises: {} };
  for (const exercise of course.exercises) {
    const entry = exercises[keyOf(exercise, seed)];
    if (!entry) continue;
    // Of two attempts that are handed in, the grader takes the one with the later time.
    // So a version that the student went back to bears the time of that choice.
    const saved = Math.max(entry.edited ?? PUBLISHED, entry.chosen ?? 0);
    files.push({ name: exercise.filename, text: entry.text, saved });
    progress.exercises[exercise.name] = { hints: entry.hints?.length ?? 0 };
  }
  const saved = Date.now();
  files.push(
    { name: "test_exercises.py", text: course.pytest, saved },
    { name: PROGRESS_FILE, text: JSON.stringify(progress, null, 2), saved },
    { name: RECORD_FILE, text: JSON.stringify({ format, seed, exercises }), saved },
  );
  return writeZip(files);
}

// Read a zip that the student has chosen. Return its `seed`, its entries as `exercises`, and the
// names of what was `leftOut`. The message of an error is a clause that says what is wrong.
async function unpackWork(zip) {
  if (zip.size > LARGEST_ZIP) throw new Error("it is far too large to be your work");
  const files = await readTexts(new Uint8Array(await zip.arrayBuffer()));
  const record = readJson(files, RECORD_FILE, STORE_FORMAT);
  const progress = readJson(files, PROGRESS_FILE, FOLDER_FORMAT);
  if (record && !isRecord(record)) throw new Error(`its file ${RECORD_FILE} is damaged`);
  const answers = files.filter(file => !file.name.endsWith(".json"));
  const seeds = [progress?.seed, record?.seed, ...answers.map(stampedSeed), DEFAULT_SEED];
  const work = { seed: seeds.find(isSeed), exercises: {}, leftOut: [] };

  for (const [key, entry] of Object.entries(record?.exercises ?? {})) {
    if (isKey(key)) work.exercises[key] = entry;
    else work.leftOut.push(key);
  }
  // The latest file comes last, so that it ends up in use.
  answers.sort((first, second) => first.saved - second.saved);
  for (const file of answers) addFile(work, file, progress);
  if (Object.keys(work.exercises).length === 0) {
    throw new Error("it holds no exercise of this book");
  }
  return work;
}

function isKey(key) {
  const { exercise, seed } = splitKey(key);
  if (!exercise) return false;
  return isByHand(exercise) ? isSeed(seed) : seed === null;
}

// Put a file's text in use. The student may have edited it since the record was written.
function addFile(work, file, progress) {
  const exercise = exerciseOf(file);
  if (!exercise) {
    work.leftOut.push(file.name);
    return;
  }
  const key = keyOf(exercise, stampedSeed(file) ?? work.seed);
  const known = work.exercises[key];
  // The command `hint` only counts the hints that it shows.
  const hintsSeen = progress?.exercises?.[exercise.name]?.hints ?? 0;
  const knownHints = known?.hints ?? [];
  const hints = [...knownHints, ...exercise.hints.slice(knownHints.length, hintsSeen)];
  const edited = isBlank(exercise, file.text) ? undefined : file.saved;
  // The record knows the verdict on a text, and its time in any time zone.
  const recorded = versionsOf(known).find(version => version.text === file.text);
  const version = recorded ?? { text: file.text, edited };
  const entry = { ...version, hints };
  work.exercises[key] = known ? mergeEntries(exercise, entry, known) : entry;
}

// Return {name, text, saved} for each file that may matter. Its folder does not.
async function readTexts(bytes) {
  const texts = [];
  for (const file of readZip(bytes)) {
    const path = file.name.split(/[/\\]/);
    const name = path.at(-1);
    const isOurs = name === PROGRESS_FILE || name === RECORD_FILE;
    // Systems and tools add files and folders with names like these.
    const isClutter = path.some(part => /^(\.[^.]|__|venv$|test_exercises\.py$)/.test(part));
    const mayBeAnswer = /\.(py|md|txt)$/i.test(name) && !isClutter;
    if (!isOurs && !mayBeAnswer) continue;
    if (file.size > LARGEST_FILE) throw new Error(`its file ${name} is too large to be your work`);
    texts.push({ name, text: decodeText(await file.read()), saved: file.saved });
  }
  return texts;
}

// Decode a file that may have been saved on Windows, with its line ends and perhaps as UTF-16.
function decodeText(bytes) {
  let encoding = "utf-8";
  if (bytes[0] === 0xff && bytes[1] === 0xfe) encoding = "utf-16le";
  if (bytes[0] === 0xfe && bytes[1] === 0xff) encoding = "utf-16be";
  return new TextDecoder(encoding).decode(bytes).replace(/\r\n?/g, "\n");
}

// Return the content of the file of this name, or null if there is no such file.
function readJson(files, name, latestFormat) {
  const file = files.find(candidate => candidate.name === name);
  if (!file) return null;
  let content;
  try {
    content = JSON.parse(file.text);
  } catch {
    throw new Error(`its file ${name} is damaged`);
  }
  if (content?.format > latestFormat) throw new Error(FROM_LATER_EDITION);
  return content;
}

// Tell which exercise a file is by its name, whatever its number, or failing that by its stamp.
function exerciseOf(file) {
  const unnumbered = name => name.toLowerCase().replace(/^\d+_/, "");
  const hasThisName = exercise => unnumbered(exercise.filename) === unnumbered(file.name);
  return course.exercises.find(hasThisName) ?? exerciseNamed(file.text.match(STAMP)?.[1]);
}

// Return the seed that a file is stamped with, or null.
function stampedSeed(file) {
  const [, , format, quotedSeed] = file.text.match(STAMP) ?? [];
  if (Number(format) > FOLDER_FORMAT) throw new Error(FROM_LATER_EDITION);
  try {
    const seed = JSON.parse(quotedSeed);
    return isSeed(seed) ? seed : null;
  } catch {
    return null;
  }
}
