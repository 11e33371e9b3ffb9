// What the page knows of the exercises without Python. tasks.py has written it into the page.
//
// An exercise is {name, number, filename, kind, hints, starter, blanks, numbers}. Its starter is
// the file that a student fills in. The starter's first line is its stamp. For work by hand, that
// names the seed, which is the text that decides the student's numbers.

// These four agree with course/materials.py.
const DEFAULT_SEED = "0";
const LONGEST_SEED = 64;
const SEED_IN_STAMP = /, seed ("(?:[^"\\]|\\.)*")/;
const STAMP = new RegExp(`cvarsub exercise ([\\w-]+), format (\\d+)(?:${SEED_IN_STAMP.source})?`);

function readCourse() {
  const script = document.getElementById("live-course");
  return script ? JSON.parse(script.textContent) : { exercises: [] };
}

const course = readCourse();

function exerciseNamed(name) {
  return course.exercises.find(exercise => exercise.name === name);
}

function isByHand(exercise) {
  return exercise.kind === "by hand";
}

// Work is kept under a key, which is the exercise's name. For work by hand it is "name@seed", so
// that no seed erases the work of another.
function keyOf(exercise, seed) {
  return isByHand(exercise) ? `${exercise.name}@${seed}` : exercise.name;
}

// Return a key's exercise, which is undefined if this book has none of that name, and its seed.
function splitKey(key) {
  const [name, ...rest] = key.split("@"); // a seed may have an @ of its own
  return { exercise: exerciseNamed(name), seed: rest.length > 0 ? rest.join("@") : null };
}

// Say whether a text is a seed: a short line of visible characters, with no space at either end.
function isSeed(text) {
  if (typeof text !== "string" || text !== text.trim()) return false;
  const length = [...text].length;
  const hasInvisible = /[\p{C}\p{Z}]/u.test(text.replaceAll(" ", ""));
  return length > 0 && length <= LONGEST_SEED && !hasInvisible;
}

// Return the starter of an exercise by hand, for a seed that gives these numbers.
function starterWith(exercise, seed, numbers) {
  // Python writes each character beyond ASCII as an escape, and we do the same.
  const asEscape = character => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;
  const quoted = JSON.stringify(seed).replace(/[^ -~]/g, asEscape);
  // Given a text in place of a function, `replace` would find a meaning in any $ of the seed.
  const renumbered = exercise.starter.replace(exercise.numbers, () => numbers);
  return renumbered.replace(SEED_IN_STAMP, () => `, seed ${quoted}`);
}

// Say whether a text is an untouched starter, of any release and for any seed.
function isBlank(exercise, text) {
  return exercise.blanks.includes(fingerprint(exercise, text));
}

// This is `fingerprint` of course/materials.py, which explains it.
function fingerprint(exercise, text) {
  let masked = text;
  if (isByHand(exercise)) {
    const unseeded = text.replace(SEED_IN_STAMP, "");
    const taskEnd = Math.max(0, unseeded.lastIndexOf('"""'));
    const task = unseeded.slice(0, taskEnd).replace(/^[ \t]+\S.*/gm, "...");
    masked = task + unseeded.slice(taskEnd);
  }
  const words = masked.trim().split(/\s+/).join(" ");
  return crc32(new TextEncoder().encode(words)).toString(16).padStart(8, "0");
}

// Return a link to an exercise on this page.
function linkTo(exercise) {
  return element("a", { href: `#${exercise.name}` }, `${exercise.number} ${exercise.name}`);
}
