// Joins two entries for one exercise without losing either, and lets the student choose.
// A version is {text, status, edited, chosen}, as store.js explains. An entry is the version in
// use, plus `hints` and `others`.

// List an entry's versions, with the one in use first.
function versionsOf(entry) {
  if (!entry) return [];
  const { text, status, edited, chosen, others = [] } = entry;
  return [{ text, status, edited, chosen }, ...others];
}

// Return one entry that has the work and the hints of both. `first` may be undefined.
// Its version stays in use, unless that is blank.
function mergeEntries(exercise, first, second) {
  const byText = new Map();
  for (const version of [...versionsOf(first), ...versionsOf(second)]) {
    const twin = byText.get(version.text);
    byText.set(version.text, twin ? mergeTwins(twin, version) : version);
  }
  const versions = [...byText.values()];
  const inUse = versions.find(version => !isBlank(exercise, version.text)) ?? versions[0];
  // A version can count as blank and yet hold something, such as a note in the task's table.
  const holdsWork = version => version.edited !== undefined || !isBlank(exercise, version.text);
  const others = versions.filter(version => version !== inUse && holdsWork(version));

  const firstHints = first?.hints ?? [];
  const secondHints = second.hints ?? [];
  const hints = firstHints.length >= secondHints.length ? firstHints : secondHints;
  return { ...inUse, hints, others };
}

// Join two versions that have the same text. Either may know a verdict or a time.
function mergeTwins(first, second) {
  const wasChecked = first.status !== undefined && first.status !== "edited";
  const status = wasChecked ? first.status : second.status;
  const chosen = Math.max(first.chosen ?? 0, second.chosen ?? 0) || undefined;
  return { text: first.text, status, edited: first.edited ?? second.edited, chosen };
}

// Put the version with this text in use, and put aside the one that was.
function useVersion(key, text) {
  store.change(record => {
    const entry = record.exercises[key];
    const versions = versionsOf(entry);
    const wanted = versions.find(version => version.text === text);
    if (!wanted) return; // it was deleted in another tab
    const others = versions.filter(version => version !== wanted);
    record.exercises[key] = { ...wanted, chosen: Date.now(), hints: entry.hints, others };
  });
}

function deleteVersion(key, text) {
  if (!confirm("Delete this version for good?")) return;
  store.change(record => {
    const entry = record.exercises[key];
    entry.others = entry.others.filter(version => version.text !== text);
  });
}

// Say when a version was edited, and how its check went.
function describeVersion({ status, edited }) {
  let time = "edited at an unknown time";
  if (edited !== undefined) {
    const style = { dateStyle: "medium", timeStyle: "short" };
    time = `edited ${new Date(edited).toLocaleString(undefined, style)}`;
  }
  const isUnchecked = status === undefined || status === "edited";
  return `${time}, ${isUnchecked ? "not checked" : status}`;
}

// Return a folded view of a version's text.
function versionView(title, version) {
  const summary = element("summary", {}, `${title}: ${describeVersion(version)}`);
  return element("details", {}, summary, listing(version.text));
}

// Return the views of the versions that are put aside under a key, each with its buttons.
function versionsPutAside(key) {
  const others = store.entry(key)?.others ?? [];
  return others.map(version => {
    const use = button("Use this version", () => useVersion(key, version.text));
    const remove = button("Delete it", () => deleteVersion(key, version.text));
    const bar = element("div", { className: "live-bar" }, use, remove);
    return element("div", {}, versionView("Put aside", version), bar);
  });
}

// Ask which of two versions to go on with. `here` is in use until the student answers.
function versionQuestion(key, here, loaded) {
  const { exercise, seed } = splitKey(key);
  const legend = element("legend", {}, linkTo(exercise));
  if (seed !== null) legend.append(`, seed ${seed}`);
  const question = element("fieldset", { className: "live-question" }, legend);
  const choices = [["This browser's", here], ["The zip's", loaded]];
  for (const [title, version] of choices) {
    const radio = element("input", { type: "radio", name: key, checked: version === here });
    radio.onclick = () => useVersion(key, version.text); // to confirm the first is a choice too
    const label = element("label", {}, radio, ` ${title}: ${describeVersion(version)}`);
    const summary = element("summary", {}, "Read it");
    question.append(label, element("details", {}, summary, listing(version.text)));
  }
  return question;
}
