// The controls of solve.md that change the reading. They show the keywords, and hold no state.

// The keywords among which the menu "The numbers are" chooses.
const MEANINGS = ["radius", "minimize", "maximize"];

class Controls {
  // `revise` takes a function from the present keywords to the new ones.
  constructor(revise) {
    this.revise = revise;
    // Each of these stands for the keyword that is its name.
    this.plain = [...part("controls").querySelectorAll("[name]")];
    for (const control of this.plain) control.oninput = () => this.take(control);
    part("meaning").oninput = () => this.takeMeaning(part("meaning").value);

    for (const [role, words] of Object.entries(ROLES_TO_GIVE)) {
      part("role").append(new Option(words, role));
    }
    part("roles").onsubmit = event => {
      event.preventDefault();
      revise(keywords => withRole(keywords, part("columns").value, part("role").value));
    };
  }

  // Change one keyword to what its control says.
  take(control) {
    const { name } = control;
    let value = control.type === "checkbox" ? control.checked : control.value.trim();
    if (name === "missing") value = value.split(";").map(text => text.trim()).filter(Boolean);
    // An empty range is kept, or its box would vanish while the reader retypes it.
    const isGiven = value === true || value.length > 0 || name === "radius";
    this.revise(keywords => {
      const others = without(keywords, change => name in change);
      return isGiven ? { ...others, [name]: value } : others;
    });
  }

  takeMeaning(meaning) {
    this.revise(keywords => {
      const others = without(keywords, change => MEANINGS.some(name => name in change));
      if (meaning === "") return others;
      return { ...others, [meaning]: meaning === "radius" ? "" : true };
    });
  }

  // Make every control, and the list of changes, agree with the keywords.
  show(keywords) {
    for (const control of this.plain) {
      const value = keywords[control.name];
      if (control.type === "checkbox") control.checked = Boolean(value);
      else if (control !== document.activeElement) control.value = [value ?? ""].flat().join("; ");
    }
    part("meaning").value = MEANINGS.find(name => name in keywords) ?? "";
    part("range").hidden = !("radius" in keywords);
    const entries = singleChanges(keywords).map(change => this.entryFor(change));
    part("changes").querySelector("ul").replaceChildren(...entries);
    part("changes").hidden = entries.length === 0;
  }

  entryFor(change) {
    const words = inWords(change);
    const undo = button("Undo", () => {
      part("verdict").focus(); // this button is about to vanish
      this.revise(keywords => without(keywords, other => inWords(other) === words));
    });
    undo.ariaLabel = `Undo: ${words}`;
    return element("li", {}, `${words} `, undo);
  }

  // Fill the menu of rows and columns from a reading, and keep what is selected in it.
  listLines({ columns, rows }) {
    const menu = part("columns");
    const selected = menu.value;
    const group = (label, names) =>
      element("optgroup", { label }, ...names.map(name => new Option(name, name)));
    menu.replaceChildren(new Option("", ""), group("Columns", columns), group("Rows", rows));
    menu.value = selected;
  }
}
