// Take in the reader's files. They go to Python in this browser's worker, and nowhere else.

// Return a file as reading.py wants it: its name, and its content in base 64.
async function packed(file) {
  const { largest_file: largest } = await manifest();
  if (file.size > largest) {
    throw new Error(`${file.name} is too large: a file may have ${largest / 1e6} MB.`);
  }
  const address = await new Promise((resolve, reject) => {
    const reader = new FileReader();
    reader.onload = () => resolve(reader.result);
    reader.onerror = () => reject(new Error(`${file.name} could not be opened. Choose it again.`));
    reader.readAsDataURL(file);
  });
  return { name: file.name, content: address.split(",")[1] ?? "" };
}

// Download one of the book's tables.
async function bookFile(name) {
  const response = await fetch(new URL(`../data/${name}`, LIVE)).catch(() => null);
  if (!response?.ok) throw new Error(`Could not download ${name}. ${TRY_AGAIN}`);
  return new File([await response.blob()], name);
}

// The buttons that choose one file and remove it, with the file's name beside them.
// `take` is called with a promise of the file as `packed` gives it, or with null for no file.
class FileChooser {
  constructor(root, take) {
    this.take = take;
    this.name = root.querySelector("output");
    const input = element("input", { type: "file", hidden: true });
    input.onchange = () => {
      const [file] = input.files;
      if (file) this.choose(file.name, file);
      input.value = ""; // so that the same file can be chosen again, after it has been edited
    };
    const opener = root.querySelector("button");
    opener.onclick = () => input.click();
    this.remover = button("Remove", () => {
      opener.focus();
      this.show("");
      take(null);
    }, true);
    this.name.after(this.remover, input);
  }

  // `file` is a File, or a promise of one.
  choose(name, file) {
    this.show(name);
    this.take(Promise.resolve(file).then(packed));
  }

  show(name) {
    this.name.textContent = name;
    this.remover.hidden = name === "";
    this.remover.ariaLabel = `Remove ${name}`;
  }
}

// Wait for an object whose values are promises of files, and return one with the files themselves.
async function whenLoaded(files) {
  const loaded = {};
  for (const [keyword, file] of Object.entries(files)) loaded[keyword] = await file;
  return loaded;
}
