// The answer as solving.py gives it: the choice, its assumptions, the command and the picture.

// Return the elements that show an answer. `accept` takes the keywords of another reading.
function answerParts(answer, titles, accept) {
  const { understood } = answer;
  const result = element("div", { className: "solve-box solve-result" });
  result.append(selectionList(answer.selection), element("p", {}, answer.status));
  result.append(facts(answer.numbers), ...answer.notes.map(note => element("p", {}, note)));
  const asked = [
    ["Goal", answer.goal],
    ["Limits", answer.rules],
    ...questionPairs(understood),
    ["Method", answer.method],
  ];
  return [
    element("h2", {}, "The answer"),
    result,
    assumptionsBox(understood, titles, accept),
    element("figure"),
    element("h3", {}, "The question that it answers"),
    facts(asked),
    element("h3", {}, "The same from the command line"),
    ...commandParts(answer.command),
  ];
}

function selectionList(selection) {
  if (selection === null) return element("strong", {}, "No choice was found.");
  if (selection.length === 0) return element("strong", {}, "Choose nothing.");
  const names = selection.map(name => element("li", {}, name));
  const list = element("ul", { className: "solve-selection" }, ...names);
  return element("div", {}, element("strong", {}, "Choose"), list);
}

function commandParts(command) {
  const text = element("p", { className: "solve-command" }, command);
  const note = element("span", { role: "status" });
  const copy = button("Copy the command", async () => {
    try {
      await navigator.clipboard.writeText(command);
      note.textContent = "Copied. Run it in the folder that has your files.";
    } catch {
      getSelection().selectAllChildren(text);
      note.textContent = "It is selected. Copy it as you would any text.";
    }
  });
  const caveat = "If several choices tie, or the time runs out, it may give another choice.";
  return [text, element("p", {}, copy, " ", note, element("small", {}, caveat))];
}

// Return what goes in the answer's figure.
function pictureParts(picture) {
  if (!picture) return [element("figcaption", {}, "There is no picture of this answer.")];
  const src = `data:image/png;base64,${picture.png}`;
  const link = element("a", { href: src, download: "answer.png" }, "Save the picture");
  return [element("img", { src, alt: picture.description }), element("figcaption", {}, link)];
}
