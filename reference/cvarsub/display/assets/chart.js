// The scale of values that the bars and the plot share, and the plot of the bounds.
// report.py puts this script before report.js, which calls on it.
"use strict";

// Return at most five round numbers from `low` to `high`. They go in steps of 1, 2 or 5 times a
// power of ten, and no step is less than `finest`.
function roundNumbers(low, high, finest = 0) {
  const least = Math.max((high - low || 1) / 4.2, finest);
  const power = 10 ** Math.floor(Math.log10(least));
  const gap = [1, 2, 5, 10].map((n) => n * power).find((step) => step >= least);
  const first = Math.ceil(low / gap);
  const numbers = [0, 1, 2, 3, 4].map((n) => Number(((first + n) * gap).toPrecision(12)));
  return numbers.filter((number) => number <= high);
}

// Make a scale that holds all the values. `share` says how far along it a value lies, from 0 to 1.
function makeScale(values) {
  const low = values.reduce((a, b) => Math.min(a, b));
  const high = values.reduce((a, b) => Math.max(a, b));
  return { ticks: roundNumbers(low, high), share: (value) => (value - low) / (high - low || 1) };
}

// Write a tick's number briefly, such as 20K for 20,000.
const tickText = new Intl.NumberFormat("en", { notation: "compact", maximumSignificantDigits: 4 }).format;

// Return the SVG for the plot of the steps so far. `words` names the bounds and the iterations.
function plotBounds(steps, iterationCount, scale, words) {
  const [left, right, top, bottom] = [48, 296, 12, 126]; // the edges of the plot, chosen by eye
  const x = (iteration) => left + 8 + ((right - left - 8) * (iteration - 1)) / Math.max(iterationCount - 1, 1);
  const y = (value) => bottom - (bottom - top) * scale.share(value);
  const parts = [
    `<path class="axis" d="M${left} ${top - 6}V${bottom}H${right + 6}"/>`,
    `<text x="${(left + right) / 2}" y="156">${words.iteration.toLowerCase()}</text>`,
    `<text transform="translate(10 ${(top + bottom) / 2})rotate(-90)">CVaR</text>`,
  ];
  for (const value of scale.ticks) {
    parts.push(`<path class="grid" d="M${left} ${y(value)}H${right + 6}"/>`);
    parts.push(`<text class="height" x="${left - 5}" y="${y(value) + 4}">${tickText(value)}</text>`);
  }
  for (const iteration of new Set([1, ...roundNumbers(1, iterationCount, 1)])) {
    parts.push(`<path class="axis" d="M${x(iteration)} ${bottom}v4"/>`);
    parts.push(`<text x="${x(iteration)}" y="${bottom + 15}">${iteration}</text>`);
  }

  // A cut moves the bound between one iteration and the next, so it is drawn half way.
  const across = (step) => x(Math.min(step.iteration + (step.phase === "cut" ? 0.5 : 0), iterationCount));
  const now = steps.at(-1);
  const hopeIsAbove = words.hope === "UB";
  for (const bound of ["hope", "best"]) {
    if (!now[bound]) continue;
    const corners = steps.filter((step) => step[bound]).map((step) => [across(step), y(step[bound].value)]);
    const stairs = corners.map(([east, south]) => `H${east}V${south}`).join("");
    const isAbove = (bound === "hope") === hopeIsAbove;
    const labelY = y(now[bound].value) + (isAbove ? -2 : 10);
    parts.push(`<path class="${bound}" d="M${corners[0]}${stairs}"/>`);
    parts.push(`<text x="${across(now) + 14}" y="${labelY}">${words[bound]}</text>`);
  }
  const radius = iterationCount < 50 ? 3 : 1.5;
  for (const step of steps.filter((step) => step.phase === "score")) {
    parts.push(`<circle cx="${across(step)}" cy="${y(step.cvar.value)}" r="${radius}"/>`);
  }
  return parts.join("");
}
