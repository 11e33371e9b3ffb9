// The game in which the reader plays the master. book/figures/game.py lays it out, and supplies
// every score and every cut's ceilings. This script keeps the moves, and takes minima.
//
// A number is { value, text, width }, where the width is that of its bar. A move is { pair } for a
// question about that pair's score, or { pair, kind } for a cut made there.
"use strict";

class MasterGame {
  constructor(figure) {
    this.data = JSON.parse(figure.querySelector("script").textContent);
    this.board = figure.querySelector(".board");
    this.moves = [];
    this.sites = []; // the sites that are chosen on the map, two at most
    this.listen();
    this.draw();
    this.board.hidden = false;
    figure.querySelector(".opening").classList.add("on-paper");
  }

  one(selector) { return this.board.querySelector(selector); }
  all(selector) { return [...this.board.querySelectorAll(selector)]; }

  // ---- What follows from the moves

  // Return the pair that is chosen on the map, if two sites are.
  pick() {
    return this.data.pairs.find(pair => pair.sites.every(site => this.sites.includes(site)));
  }

  scored() { return this.moves.filter(move => !move.kind).map(move => move.pair); }
  cuts() { return this.moves.filter(move => move.kind); }

  // Return the lowest ceiling over each pair, after the given moves.
  ceilings(moves = this.moves) {
    const cuts = moves.filter(move => move.kind).map(move => move.pair.cuts[move.kind]);
    return this.data.pairs.map((_, row) => {
      const over = [this.data.firstCeiling, ...cuts.map(cut => cut.ceilings[row])];
      return over.sort((a, b) => a.value - b.value)[0];
    });
  }

  best() { return this.scored().sort((a, b) => b.score.value - a.score.value)[0]; }
  highestCeiling() { return this.ceilings().sort((a, b) => b.value - a.value)[0]; }
  canWin(ceiling) { return !this.best() || ceiling.value > this.best().score.value; }
  proved() { return !this.canWin(this.highestCeiling()); }

  // After a score, the reader must choose a cut before picking again.
  owesCut() { return this.moves.length > 0 && !this.moves.at(-1).kind && !this.proved(); }

  // The first ceiling cost one question, and so did each score.
  questions() {
    let questions = 1 + this.scored().length;
    for (const cut of this.cuts()) questions += this.data.costs[cut.kind];
    return questions;
  }

  // ---- What the reader does

  listen() {
    for (const button of this.all(".map button")) {
      button.onclick = () => this.toggle(Number(button.dataset.site));
    }
    this.all("tbody tr").forEach((row, index) => {
      row.onclick = () => this.choose(this.data.pairs[index].sites);
    });
    for (const button of this.all("[data-cut]")) {
      button.onclick = () => this.goTo([...this.moves, { pair: this.pick(), kind: button.dataset.cut }], []);
    }
    this.one(".ask").onclick = () => this.goTo([...this.moves, { pair: this.pick() }], this.sites);
    this.one(".undo").onclick = () => this.goTo(this.moves.slice(0, -1), this.moves.at(-1).pair.sites);
    this.one(".again").onclick = () => this.goTo([], []);
  }

  // A third site takes the place of the one that was chosen first.
  toggle(site) {
    if (this.sites.includes(site)) this.choose(this.sites.filter(other => other !== site));
    else this.choose([...this.sites, site].slice(-2));
  }

  choose(sites) {
    if (this.owesCut() || this.proved()) return;
    this.sites = sites;
    this.draw();
  }

  // If a move takes away the button that made it, the keyboard goes on to the next thing to do.
  goTo(moves, sites) {
    const pressed = document.activeElement;
    this.moves = moves;
    this.sites = sites;
    if (this.proved()) this.sites = this.best().sites;
    this.draw();
    if (pressed.disabled || pressed.hidden) {
      const next = this.one(".moves button:enabled:not([hidden])") ?? this.one(".map button:enabled");
      (next ?? this.one(".says")).focus({ preventScroll: true });
    }
  }

  // ---- What the reader sees

  draw() {
    this.drawButtons();
    this.drawRows();
    for (const part of this.all("svg [data-site]")) {
      part.classList.toggle("chosen", this.sites.includes(Number(part.dataset.site)));
    }
    const last = this.moves.at(-1);
    this.one(".written").innerHTML = last?.kind ? last.pair.cuts[last.kind].html : "";
    this.one(".says").textContent = this.message();
    this.one(".tally").innerHTML = [
      `<span class="best">LB ${this.best()?.score.text ?? "none"}</span>`,
      `<span class="highest">UB ${this.highestCeiling().text}</span>`,
      `<span>${MasterGame.effort(this.scored().length, this.questions())}</span>`,
    ].join(" ");
    this.board.classList.toggle("proved", this.proved());
  }

  drawButtons() {
    const pick = this.pick();
    const isScored = this.scored().includes(pick);
    for (const button of this.all(".map button")) {
      button.setAttribute("aria-pressed", this.sites.includes(Number(button.dataset.site)));
      button.disabled = this.owesCut() || this.proved();
    }
    for (const button of this.all("[data-cut]")) {
      button.hidden = !isScored || this.proved();
      button.disabled = this.cuts().some(cut => cut.pair === pick && cut.kind === button.dataset.cut);
    }
    this.one(".ask").hidden = isScored;
    this.one(".ask").disabled = !pick;
    this.one(".undo").disabled = this.moves.length === 0;
    this.one(".again").disabled = this.moves.length === 0;
  }

  drawRows() {
    const ceilings = this.ceilings();
    const before = this.ceilings(this.moves.slice(0, -1));
    this.board.style.setProperty("--lb", this.best()?.score.width ?? null);
    this.all("tbody tr").forEach((row, index) => {
      const pair = this.data.pairs[index];
      const isScored = this.scored().includes(pair);
      const isOut = !this.canWin(ceilings[index]) && pair !== this.best();
      row.querySelector(".fallen").style.width = before[index].width;
      row.querySelector(".hope").style.width = ceilings[index].width;
      row.querySelector(".truth").style.width = isScored ? pair.score.width : "0";
      row.querySelector(".score").textContent = isScored ? pair.score.text : "?";
      row.querySelector(".ceiling").textContent = ceilings[index].text;
      row.classList.toggle("pick", pair === this.pick());
      row.classList.toggle("out", isOut);
    });
  }

  // Say what has just happened, and what to do next.
  message() {
    const pick = this.pick();
    if (this.proved()) return this.verdict();
    if (this.owesCut()) {
      const record = pick === this.best() ? ", the best so far" : "";
      return `${pick.name} score ${pick.score.text}${record}. Now choose a cut.`;
    }
    if (this.scored().includes(pick)) {
      return `${pick.name} scored ${pick.score.text}. Add another cut there, or pick another pair.`;
    }
    if (pick) {
      const ceiling = this.ceilings()[this.data.pairs.indexOf(pick)];
      const advice = this.canWin(ceiling) ? "What do they really score?" : "They cannot beat LB.";
      return `${pick.name} have the ceiling ${ceiling.text}. ${advice}`;
    }
    if (this.sites.length === 1) return `One siren is at ${this.data.names[this.sites[0]]}. Pick a second site.`;
    if (this.moves.length > 0) return this.afterCut();
    return `One question has put a ceiling of ${this.data.firstCeiling.text} on every pair. Pick two sites on the map.`;
  }

  afterCut() {
    const before = this.ceilings(this.moves.slice(0, -1));
    const fallen = this.ceilings().filter((ceiling, row) => ceiling.value < before[row].value);
    const rivals = this.ceilings().filter(ceiling => this.canWin(ceiling));
    const fell = MasterGame.count(fallen.length, "ceiling");
    return `${fell} fell, and ${MasterGame.count(rivals.length, "pair")} could still beat LB. Pick again.`;
  }

  verdict() {
    const kinds = Object.keys(this.data.costs).filter(kind => this.cuts().some(cut => cut.kind === kind));
    const theirs = this.data.efforts[kinds.join(",")];
    const how = kinds.length > 1 ? "all your kinds of cut in every round" : "the same cut";
    return [
      `Proved: ${this.best().name} are best, at ${this.best().score.text}.`,
      `You took ${MasterGame.effort(this.scored().length, this.questions())}.`,
      `Algorithm 1 always picks the highest ceiling. With ${how}, it takes ${MasterGame.effort(theirs.picks, theirs.questions)}.`,
      this.questions() > 1 + this.scored().length ? "Cuts ask questions too." : "",
      `Scoring every pair takes ${this.data.pairs.length} questions.`,
    ].join(" ");
  }

  static count(number, thing) { return `${number} ${thing}${number === 1 ? "" : "s"}`; }

  static effort(picks, questions) {
    return `${MasterGame.count(picks, "pick")} and ${MasterGame.count(questions, "question")}`;
  }
}

document.querySelectorAll('[data-explorable="master"]').forEach(figure => new MasterGame(figure));
