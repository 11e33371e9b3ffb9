// The top left corner of the reader's table, with the role of each row and column in words.

// The words for the roles that inputs/files/record.py gives, where the role's name will not do.
const ROLE_WORDS = {
  set: "site to choose",
  item: "to be served",
  header: "titles",
  title: "heading, skipped",
  ignored: "left out",
  unused: "not used",
  index: "row numbers",
  ragged: "wrong length",
  from: "one end",
  to: "other end",
  edge: "link",
};

// Return the role of a row or a column in words. `reading` is what reading.py has returned.
function roleInWords(line, reading) {
  // In a table of distances, the library makes a scenario of each place that is served.
  const question = reading.understood?.question;
  let words = ROLE_WORDS[line.role] ?? line.role;
  if (line.role === "scenario" && !question) words = "place or scenario";
  if (line.role === "scenario" && question && !question.scenarios) words = ROLE_WORDS.item;
  return line.basis === "assumed" ? `${words} (assumed)` : words;
}

// Return a caption, and the corner as a table that can be scrolled, also by keyboard.
function cornerParts(reading) {
  const { rows, columns, cells } = reading.corner;
  if (rows.length === 0) return [];
  const heading = (scope, place, line) => {
    const role = element("b", {}, roleInWords(line, reading));
    const cell = element("th", { scope }, element("small", {}, place), " ", role);
    cell.dataset.role = line.role;
    return cell;
  };
  const top = element("tr", {}, element("td"));
  top.append(...columns.map(line => heading("col", `column ${line.number + 1}`, line)));
  const body = rows.map((row, r) => {
    const entries = cells[r].map((text, c) => {
      const isLeftOut = row.role === "ignored" || columns[c].role === "ignored";
      return element("td", { title: text }, isLeftOut ? element("s", {}, text) : text);
    });
    return element("tr", {}, heading("row", `row ${row.number}`, row), ...entries);
  });
  const table = element("table", { className: "solve-table" });
  table.append(element("thead", {}, top), element("tbody", {}, ...body));
  const frame = { className: "solve-corner", role: "region", tabIndex: 0 };
  return [
    element("p", {}, "This is the top left corner of your table, with each role in bold."),
    element("div", { ...frame, ariaLabel: "The corner of your table" }, table),
  ];
}
