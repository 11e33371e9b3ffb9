// Shows a run of Algorithm 1 one step at a time. report.py supplies the data, and describes them.
// An address that ends in, say, #4-cut opens the page at the cut of iteration 4.
"use strict";
const byId = (id) => document.getElementById(id);
const run = JSON.parse(byId("data").textContent);
const slider = byId("slider");

// With losses all is mirrored: a cut is a floor, the master gives LB, and the best pick gives UB.
const words = run.minimize
  ? { ceiling: "floor", highest: "lowest", hope: "LB", best: "UB", relation: "≥" }
  : { ceiling: "ceiling", highest: "highest", hope: "UB", best: "LB", relation: "≤" };
words.iteration = run.rounds ? "Round" : "Iteration";
const beats = (a, b) => (run.minimize ? a < b : a > b);

// Split each iteration into its steps. At every step, `hope` is the highest of the `ceilings`, and
// `best` is the best score heard so far. `before` has the ceilings of the step before.
function splitIntoSteps() {
  const steps = [];
  let ceilings = run.selections.map(() => run.iterations[0].hope.value);
  let best = null;
  run.iterations.forEach((facts, index) => {
    const common = { ...facts, iteration: index + 1, before: ceilings };
    steps.push({ ...common, phase: "pick", ceilings, best });
    steps.push({ ...common, phase: "score", ceilings, isRecord: !best || beats(facts.best.value, best.value) });
    best = facts.best;
    if (facts.cuts.length === 0) return;
    ceilings = facts.ceilings;
    steps.push({ ...common, phase: "cut", ceilings, hope: facts.hopeAfter });
  });
  return steps;
}

// Strings among the children become text nodes, so a name is never read as HTML.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

const braces = (sets) => `{${sets.map((j) => run.names[j]).join(", ")}}`;
const decimal = (value) => (Math.abs(value) < 100 ? value.toFixed(2) : `${Number(value.toPrecision(5))}`);
const both = ({ text, value }) => (text.includes("/") ? `${text} (${decimal(value)})` : text);

// Say what happens in a step.
function story(step) {
  if (step.phase === "pick") {
    return `The master picks ${braces(step.pick)}, under the ${words.highest} ${words.ceiling}, ${both(step.psi)}.`;
  }
  if (step.phase === "score") {
    const score = `The oracle scores ${braces(step.pick)}: ${both(step.cvar)}.`;
    if (!beats(step.hope.value, step.best.value)) return `${score} The bounds have met.`;
    return step.isRecord ? `${score} That is the best so far.` : `${score} ${words.best} stays.`;
  }
  const cuts = step.cuts.length === 1 ? "the cut" : "the cuts";
  return `After ${cuts} made at ${braces(step.pick)}, the ${words.highest} ${words.ceiling} is ${both(step.hope)}.`;
}

// Write out a step's cuts, each under its name.
function writtenCuts(step) {
  return step.cuts.flatMap((cut) => {
    const terms = cut.terms.map(([j, text]) => {
      const signed = /^≈?-/.test(text) ? `− ${text.replace("-", "")}` : `+ ${text}`;
      return element("span", "term", `${signed} x`, element("sub", "", run.names[j]));
    });
    const start = element("span", "term", `ψ ${words.relation} ${cut.constant}`);
    return [element("dt", "", cut.label), element("dd", "", start, ...terms)];
  });
}

// Keep room for the longest story and the longest cuts, so that nothing moves from step to step.
function addSpacers() {
  const longest = (text) => steps.reduce((a, b) => (text(b).length > text(a).length ? b : a));
  byId("story").after(element("p", "spacer", story(longest(story))));
  const cutsText = (step) => JSON.stringify(step.cuts.map((cut) => cut.terms));
  byId("cuts").after(element("dl", "spacer", ...writtenCuts(longest(cutsText))));
}

// A bar is never quite empty or quite full, so that its end can be seen.
const percent = (value) => `${1 + 98 * scale.share(value)}%`;

function addRows() {
  for (const selection of run.selections) {
    const bars = ["removed", "slack", "truth", "level"].map((kind) => element("div", kind));
    const numbers = ["score", "ceiling"].map((kind) => element("span", `number ${kind}`));
    const name = element("span", "name", braces(selection.sets));
    byId("rows").append(element("div", "row", name, element("div", "track", ...bars), ...numbers));
  }
  for (const value of scale.ticks) {
    const tick = element("span", "", tickText(value));
    tick.style.left = percent(value);
    byId("scale").append(tick);
  }
  byId("landscape").classList.toggle("scrolls", byId("rows").scrollHeight > byId("rows").clientHeight);
}

// A true value shows only once the oracle has given it, or when the run is over.
function showRows(stepsSoFar) {
  const step = stepsSoFar.at(-1);
  const scored = new Set(stepsSoFar.filter((s) => s.phase === "score").map((s) => braces(s.pick)));
  run.selections.forEach((selection, index) => {
    const row = byId("rows").children[index];
    const part = (kind) => row.querySelector(`.${kind}`);
    const isPick = braces(selection.sets) === braces(step.pick);
    const isKnown = scored.has(braces(selection.sets)) || step === steps.at(-1);
    const ceiling = step.ceilings[index];
    const isBest = isKnown && selection.cvar === step.best?.value;
    row.classList.toggle("pick", isPick);
    row.classList.toggle("out", Boolean(step.best) && !isBest && !beats(ceiling, step.best.value));
    part("score").textContent = isKnown ? decimal(selection.cvar) : "?";
    part("score").classList.toggle("unknown", !isKnown);
    part("ceiling").textContent = decimal(ceiling);
    part("truth").hidden = !isKnown;
    part("truth").style.width = percent(selection.cvar);
    part("removed").style.left = percent(Math.min(step.before[index], ceiling));
    part("removed").style.right = `calc(100% - ${percent(Math.max(step.before[index], ceiling))})`;
    part("slack").style.width = percent(ceiling);
    part("level").hidden = !step.best;
    if (step.best) part("level").style.width = percent(step.best.value);
    if (isPick) byId("rows").scrollTop = row.offsetTop - byId("rows").clientHeight / 2;
  });
}

function showBounds(step) {
  const best = element("span", "best", `${words.best} ${step.best ? both(step.best) : "none yet"}`);
  const hope = element("span", "hope", `${words.hope} ${both(step.hope)}`);
  byId("bounds").replaceChildren(...(run.minimize ? [hope, best] : [best, hope]));
}

// Show the step with this number, counted from 1. The slider keeps the number within range.
function show(number) {
  slider.value = number;
  const stepsSoFar = steps.slice(0, slider.valueAsNumber);
  const step = stepsSoFar.at(-1);
  byId("counter").textContent = `${words.iteration} ${step.iteration} of ${run.iterations.length}`;
  slider.ariaValueText = `${byId("counter").textContent}, ${step.phase}`;
  for (const phase of byId("phases").children) phase.classList.toggle("now", phase.textContent === step.phase);
  byId("story").textContent = story(step);
  const why = step.cuts.length ? "A cut comes after the score." : "No cut is added here.";
  const noCut = [element("dt", "", "cut"), element("dd", "", why)];
  byId("cuts").replaceChildren(...(step.phase === "cut" ? writtenCuts(step) : noCut));
  byId("chart").innerHTML = plotBounds(stepsSoFar, run.iterations.length, scale, words);
  byId("outcome").style.visibility = step === steps.at(-1) ? "visible" : "hidden";
  showBounds(step);
  showRows(stepsSoFar);
}

// Return the number of the step with a name such as "4-cut", or 0 if there is none.
const numberOf = (name) => 1 + steps.findIndex((step) => `${step.iteration}-${step.phase}` === name);

function listen() {
  const move = (by) => show(slider.valueAsNumber + by);
  slider.addEventListener("input", () => move(0));
  byId("back").addEventListener("click", () => move(-1));
  byId("forward").addEventListener("click", () => move(1));
  document.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by && event.target !== slider && !event.altKey && !event.metaKey) move(by);
  });
  window.addEventListener("hashchange", () => show(numberOf(location.hash.slice(1))));
}

// On paper, show the step that was chosen for it. Afterwards, go back to the reader's own.
function printAt(name) {
  let readersStep = 1;
  window.addEventListener("beforeprint", () => {
    readersStep = slider.valueAsNumber;
    show(numberOf(name));
  });
  window.addEventListener("afterprint", () => show(readersStep));
}

// Inside the book, take the page's light or dark scheme, and be as tall as the content.
function followHost(frame) {
  const host = frame.ownerDocument.body;
  const follow = () => {
    const dark = host.dataset.mdColorScheme === "slate";
    document.documentElement.style.colorScheme = dark ? "dark" : "light";
  };
  new MutationObserver(follow).observe(host, { attributes: true });
  const fit = () => { frame.style.height = `${document.body.offsetHeight + 4}px`; };
  new ResizeObserver(fit).observe(document.body);
  window.addEventListener("beforeprint", () => {
    document.body.classList.add("paper");
    fit();
  });
  window.addEventListener("afterprint", () => {
    document.body.classList.remove("paper");
    fit();
  });
  follow();
}

const steps = run.iterations.length ? splitIntoSteps() : [];
const values = run.iterations.flatMap((facts) => [facts.hope.value, facts.cvar.value]);
const scale = makeScale([0, ...values, ...run.selections.map((selection) => selection.cvar)]);

document.title = run.title;
byId("title").textContent = run.title;
byId("question").textContent = run.question;
byId("outcome").textContent = run.outcome;
document.body.classList.toggle("losses", run.minimize);
for (const word of document.querySelectorAll(".word")) word.textContent = words.ceiling;
if (steps.length) {
  byId("run").hidden = false;
  byId("landscape").hidden = run.selections.length === 0;
  byId("key").hidden = run.selections.length === 0;
  byId("note").hidden = run.selections.length > 0;
  slider.max = steps.length;
  addSpacers();
  addRows();
  listen();
  if (run.printed) printAt(run.printed);
  show(numberOf(location.hash.slice(1)));
}
if (window.frameElement) followHost(window.frameElement);
