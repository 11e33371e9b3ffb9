// The question that a reading asks, and the buttons that offer another reading.
// An *offer* is an assumption or a piece of advice: some words, `what`, and the `keywords` to add.

// Return the element of solve.md whose id is "solve-" and this name.
function part(name) {
  return document.getElementById(`solve-${name}`);
}

function capitalized(text) {
  return text.charAt(0).toUpperCase() + text.slice(1);
}

// Return a list of terms and their descriptions. A pair with no description is left out.
function facts(pairs) {
  const given = pairs.filter(([, description]) => description);
  const entries = given.flatMap(([term, description]) => [
    element("dt", {}, term),
    element("dd", {}, description),
  ]);
  return element("dl", { className: "solve-facts" }, ...entries);
}

// Return the question in the reader's own names, as pairs for `facts`.
function questionPairs({ question, description, minimize }) {
  return [
    ["Choose from", question.sets],
    ["To serve", question.served],
    ["Against", question.scenarios],
    ["Better is", minimize ? "less" : "more"],
    ["Read as", description],
  ];
}

// Return a form that passes an offer's keywords to `accept`. It asks for each value that is null.
// `titles` are those of the table's columns.
function offerForm(words, offer, titles, accept) {
  const keywords = structuredClone(offer.keywords);
  const form = element("form", { className: "solve-offer" }, element("p", {}, words));
  if (Object.keys(keywords).length === 0) return form; // no option gives the other reading
  if (keywords.sites === null) {
    const opener = part("sites").querySelector("button");
    form.append(button(opener.textContent, () => opener.click()));
    return form;
  }
  const ask = (label, control, fill) => {
    control.required = true;
    control.oninput = () => fill(control.value.trim());
    form.append(element("label", {}, `${label} `, control));
  };
  for (const [name, value] of Object.entries(keywords)) {
    if (value !== null) continue;
    ask(KEYWORD_WORDS[name], element("input", { size: 8 }), text => (keywords[name] = text));
  }
  for (const [role, title] of Object.entries(keywords.columns ?? {})) {
    if (title !== null) continue;
    const menu = element("select", {}, ...["", ...titles].map(text => new Option(text, text)));
    ask(`The column with ${ROLES_TO_GIVE[role]}`, menu, text => (keywords.columns[role] = text));
  }
  // The button says what is left to say, after the labels of the blanks.
  const isBlank = change => Object.values(change.columns ?? change).includes(null);
  form.append(element("button", {}, inWords(without(offer.keywords, isBlank)) || "Use this"));
  form.onsubmit = event => {
    event.preventDefault();
    accept(keywords);
  };
  return form;
}

// Return a box with each assumption, and a button for the other reading.
function assumptionsBox({ assumed }, titles, accept) {
  if (assumed.length === 0) return element("p", {}, "Nothing had to be assumed.");
  const forms = assumed.map(offer => {
    const hasOtherReading = Object.keys(offer.keywords).length > 0;
    return offerForm(hasOtherReading ? `${offer.what} If not:` : offer.what, offer, titles, accept);
  });
  const heading = element("strong", {}, "Assumed, and it could change the answer");
  return element("div", { className: "solve-box solve-assumed" }, heading, ...forms);
}

// Return a box that says why the reading has stopped, with a button for each way on.
function stopBox({ cause, advice }, titles, accept) {
  const forms = advice.map(offer => offerForm(`${capitalized(offer.what)}:`, offer, titles, accept));
  const heading = element("strong", {}, "The reading has stopped");
  const box = element("div", { className: "solve-box solve-stop" }, heading);
  box.append(element("p", {}, cause), ...(forms.length > 0 ? forms : waysToControls(cause)));
  return box;
}

// A message of the library may name an option. Return a button that leads to each one's control.
function waysToControls(message) {
  const options = new Set(message.match(/(?<=--)[a-z]+/g));
  const controls = [...options].map(part);
  return controls.filter(control => control?.labels).map(control => {
    const go = () => {
      control.closest("details")?.setAttribute("open", "");
      control.focus();
    };
    return button(`Go to “${control.labels[0].textContent.trim()}”`, go);
  });
}
