// Shows the numbers of the student's own seed in each task by hand.
// Python works them out once, and the store remembers them. Until then the task has no numbers.

// Return the numbers of an exercise for a seed, or undefined if they are not known yet.
function knownNumbers(exercise, seed) {
  if (seed === DEFAULT_SEED) return exercise.numbers;
  return store.record.numbers?.[keyOf(exercise, seed)];
}

// The latest request to Python is {seed, failure, done}. `done` is a promise that never fails.
let numbersRequest = null;

// Ask Python for the numbers of a seed, unless we have asked already. Return the request.
function requestNumbers(seed) {
  if (numbersRequest?.seed === seed) return numbersRequest;
  const request = { seed, failure: "" };
  const noPanel = { status() {}, stream() {} }; // the tasks themselves show how it stands
  request.done = python.ask({ to: "workbench", action: "numbers", seed }, noPanel)
    .then(answer => rememberNumbers(seed, answer.numbers))
    .catch(error => {
      request.failure = error.message;
      store.announce();
    });
  numbersRequest = request;
  return request;
}

function rememberNumbers(seed, numbersByName) {
  store.change(record => {
    record.numbers ??= {};
    for (const [name, numbers] of Object.entries(numbersByName)) {
      record.numbers[keyOf(exerciseNamed(name), seed)] = numbers;
    }
  });
}

function askForNumbersAgain() {
  numbersRequest = null;
  store.announce();
}

// Return the file that a student with this seed begins with.
async function starterFor(exercise, seed) {
  if (!isByHand(exercise)) return exercise.starter;
  if (knownNumbers(exercise, seed) === undefined) {
    if (numbersRequest?.failure) askForNumbersAgain();
    const request = requestNumbers(seed);
    await request.done;
    if (request.failure) throw new Error(request.failure);
  }
  return starterWith(exercise, seed, knownNumbers(exercise, seed));
}

// Return what stands in a task in the place of its numbers.
function numbersView(numbers, failure) {
  if (numbers !== undefined) return listing(numbers.replace(/^ {4}/gm, ""));
  if (!failure) {
    const spinner = element("progress", { ariaLabel: "Working" });
    const note = "Python is working out your numbers. The first time, it has to be downloaded.";
    return element("p", { className: "live-bar", role: "status" }, spinner, note);
  }
  const message = `Your numbers cannot be shown yet, because they need Python. ${failure}`;
  const error = element("p", { className: "live-error", role: "alert" }, message);
  const bar = element("div", { className: "live-bar" }, button("Try again", askForNumbersAgain));
  return element("div", {}, error, bar);
}

// Keep the numbers in the element `root` those of the present seed, and say which seed that is.
function showOwnNumbers(root) {
  const exercise = exerciseNamed(root.dataset.numbersOf);
  const caption = element("span");
  const change = button("Change the seed", () => {
    change.hidden = true;
    putAside.hidden = true; // the box says this too
    const box = new SeedBox(seedArea);
    box.field.focus();
  });
  const seedArea = element("div");
  const table = element("div");
  const putAside = element("div");
  const bar = element("div", { className: "live-bar" }, caption, change);
  root.replaceChildren(bar, seedArea, table, putAside);
  // A link may change the seed and lead straight here, far from the box at the top.
  store.watch(() => replaceIfChanged(putAside, seedsPutAside(exercise)));

  let shown = null;
  store.watch(() => {
    const seed = store.seed;
    const numbers = knownNumbers(exercise, seed);
    const failure = numbers === undefined ? requestNumbers(seed).failure : "";
    const state = JSON.stringify([seed, numbers, failure]);
    if (state === shown) return;
    shown = state;
    caption.replaceChildren("The numbers of ", seedName(seed), ".");
    if (seed === DEFAULT_SEED) caption.append(" Were you given a seed of your own?");
    table.replaceChildren(numbersView(numbers, failure));
    root.dataset.seed = seed; // live.css hides the book's numbers until this is set
  });
}
