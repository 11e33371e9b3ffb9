"use strict";
const byId = (id) => document.getElementById(id);
const { title, question, outcome, names, selections, steps } = JSON.parse(byId("data").textContent);
const slider = byId("slider");

// Strings among the children become text nodes, so a name is never read as HTML.
function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

const braces = (sets) => `{${sets.map((j) => names[j]).join(", ")}}`;

// ceilings[t][s] is the ceiling over selection s after the cuts of t iterations.
const cap = steps.length ? steps[0].ub.value : 0;
const ceilings = [selections.map(() => cap)];
for (const step of steps) {
  ceilings.push(ceilings.at(-1).map((old, s) => Math.min(old, ...step.cuts.map((cut) => cut.at[s]))));
}
const lowest = Math.min(steps.length ? steps[0].lb.value : 0, ...selections.map((s) => s.cvar));
const share = (value) => (value - lowest) / (cap - lowest || 1);
const stretch = (bar, value) => { bar.style.width = `${1 + 98 * share(value)}%`; };

const rows = selections.map((selection) => {
  const bars = ["removed", "slack", "truth", "level"].map((kind) => element("div", kind));
  const label = element("span", "name", braces(selection.sets));
  const row = element("div", "row", label, element("div", "track", ...bars));
  stretch(bars[2], selection.cvar);
  return { row, removed: bars[0], slack: bars[1], level: bars[3] };
});

function showLandscape(t) {
  rows.forEach(({ row, removed, slack, level }, s) => {
    const picked = String(selections[s].sets) === String(steps[t].pick);
    row.classList.toggle("pick", picked);
    row.title = `CVaR ${selections[s].text}, ceiling ${+ceilings[t + 1][s].toPrecision(6)}`;
    stretch(removed, ceilings[t][s]);
    stretch(slack, ceilings[t + 1][s]);
    stretch(level, steps[t].lb.value);
    if (picked) byId("rows").scrollTop = row.offsetTop - 200;
  });
}

function inequality(cut) {
  const terms = cut.terms.map(([j, text]) => {
    const signed = /^≈?-/.test(text) ? `− ${text.replace("-", "")}` : `+ ${text}`;
    return element("span", "term", `${signed} x`, element("sub", "", names[j]));
  });
  return element("dd", "", element("span", "term", `ψ ≤ ${cut.constant}`), ...terms);
}

const across = (t) => 4 + (292 * t) / (steps.length - 1 || 1);

function show() {
  const t = slider.valueAsNumber - 1;
  const step = steps[t];
  byId("counter").textContent = `${t + 1} of ${steps.length}`;
  byId("master").textContent = `picks ${braces(step.pick)}, where the ceiling is ${step.psi.text}`;
  byId("oracle").textContent = `finds CVaR ${step.cvar.text} there`;
  byId("bounds").replaceChildren(
    element("span", "lb", `LB ${step.lb.text}`), "   ", element("span", "ub", `UB ${step.ub.text}`));
  byId("cuts").replaceChildren(
    ...step.cuts.flatMap((cut) => [element("dt", "", `cut ${cut.label}`), inequality(cut)]));
  for (const end of ["x1", "x2"]) byId("cursor").setAttribute(end, across(t));
  showLandscape(t);
}

function move(by) {
  slider.value = slider.valueAsNumber + by;
  show();
}

// Inside the book, take the page's light or dark scheme, and be as tall as the content.
function followHost(frame) {
  const host = frame.ownerDocument.body;
  const follow = () => {
    const dark = host.dataset.mdColorScheme === "slate";
    document.documentElement.style.colorScheme = dark ? "dark" : "light";
  };
  new MutationObserver(follow).observe(host, { attributes: true });
  new ResizeObserver(() => { frame.style.height = `${document.body.offsetHeight + 4}px`; })
    .observe(document.body);
  follow();
}

document.title = byId("title").textContent = title;
byId("question").textContent = question;
byId("outcome").textContent = outcome;
byId("run").hidden = !steps.length;
byId("landscape").hidden = !rows.length;
byId("note").textContent = rows.length
  ? "The green line through the bars is LB. The run ends when no ceiling reaches past it."
  : "The feasible selections are too many to draw.";
byId("rows").append(...rows.map(({ row }) => row));
if (steps.length) {
  for (const bound of ["ub", "lb"]) {
    const points = steps.map((step, t) => `${across(t)},${86 - 82 * share(step[bound].value)}`);
    byId(bound).setAttribute("points", points.join(" "));
  }
  slider.max = steps.length;
  slider.addEventListener("input", show);
  byId("back").addEventListener("click", () => move(-1));
  byId("forward").addEventListener("click", () => move(1));
  document.addEventListener("keydown", (event) => {
    const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (by && event.target !== slider && !event.altKey && !event.metaKey) move(by);
  });
  show();
}
if (window.frameElement) followHost(window.frameElement);
