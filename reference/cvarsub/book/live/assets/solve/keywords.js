// What the reader has said about their file is kept as keywords of `cvarsub.load`, such as
// {transpose: true, ignore: ["Total"], columns: {weight: "Population"}}.
// These functions change keywords, and put them into words. None alters the keywords it is given.

// The roles that a reader can give to a row or a column.
const ROLES_TO_GIVE = {
  set: "the names of the sites",
  item: "the names of what is served",
  scenario: "the names of the scenarios",
  weight: "the weights, such as populations",
  cost: "the costs of the sites",
  distance: "the distances or times",
  probability: "the probabilities",
  value: "the rewards or losses",
  latitude: "the latitudes",
  longitude: "the longitudes",
  x: "the x coordinates",
  y: "the y coordinates",
};

// What each keyword does. Its value, if it is more than a switch, follows these words.
const KEYWORD_WORDS = {
  transpose: "Choose among the columns",
  minimize: "Take smaller numbers as better",
  maximize: "Take larger numbers as better",
  percent: "Read chances from 0 to 100",
  symmetric: "Let each distance hold both ways",
  radius: "Let a site reach as far as",
  probability: "Let a site in reach help with the chance",
  baseline: "With no site to help, count the value",
  ignore: "Leave out",
  keep: "Keep as data",
  missing: "Read as an empty cell",
  format: "Read the table as",
  split: "Split cells at each",
  decimal: "Take as the decimal mark the",
  sheet: "Read the worksheet",
  weights: "Take the weights from",
  sites: "Take the sites from",
  durations: "Read a time such as 1:30 as",
  encoding: "Read the text in the code page",
};

// Return the keywords with others added. Lists and roles are joined, and all else is replaced.
function merged(keywords, added) {
  const joined = { ...keywords };
  for (const [name, value] of Object.entries(added)) {
    if (name === "columns") joined.columns = { ...keywords.columns, ...value };
    else if (Array.isArray(value)) joined[name] = [...new Set([...(keywords[name] ?? []), ...value])];
    else joined[name] = value;
  }
  return joined;
}

// Split keywords into the smallest changes that can be undone, each of them keywords too.
function singleChanges(keywords) {
  return Object.entries(keywords).flatMap(([name, value]) => {
    if (name === "columns") {
      return Object.entries(value).map(([role, label]) => ({ columns: { [role]: label } }));
    }
    if (Array.isArray(value)) return value.map(entry => ({ [name]: [entry] }));
    return [{ [name]: value }];
  });
}

// Return the keywords without the single changes that are `unwanted`.
function without(keywords, unwanted) {
  return singleChanges(keywords).filter(change => !unwanted(change)).reduce(merged, {});
}

// Return the keywords with a new role for one row or column, in the place of any that it had.
// The role may also be "ignore" or "keep".
function withRole(keywords, label, role) {
  const isAboutIt = ({ ignore = [], keep = [], columns = {} }) =>
    [...ignore, ...keep, ...Object.values(columns)].includes(label);
  const change = role in ROLES_TO_GIVE ? { columns: { [role]: label } } : { [role]: [label] };
  return merged(without(keywords, isAboutIt), change);
}

// Say what some keywords do, as in: Leave out “Total”.
function inWords(keywords) {
  const quoted = value => (value === "" ? "…" : `“${value}”`);
  const sentences = Object.entries(keywords).flatMap(([name, value]) => {
    if (name === "columns") {
      const roles = Object.entries(value);
      return roles.map(([role, label]) => `Take ${quoted(label)} as ${ROLES_TO_GIVE[role]}`);
    }
    const words = KEYWORD_WORDS[name] ?? name;
    return value === true ? words : `${words} ${[value].flat().map(quoted).join(", ")}`;
  });
  return sentences.join(". ");
}
