// The worker starts Pyodide, and then answers the page's requests one at a time.
//
// The page sends {manifest, request}. The worker sends back messages {kind, value} of four kinds:
// "progress" has a note for the reader, and "output" has text that Python has just printed.
// The last message is either "done", with Python's answer, or "failed", with the reason.

// We replace `fetch` for a moment in `loadRuntimes`, so keep the real one.
const plainFetch = fetch;
const MEGABYTE = 1e6;
let bytesReceived = 0;

function say(kind, value) {
  postMessage({ kind, value });
}

// Return the full address of a path that may be relative to this script.
function fullAddress(path) {
  return new URL(path, import.meta.url).href;
}

function fileName(url) {
  return url.split("/").pop();
}

// Tell the page that a download has failed, and return an error to throw.
// The page ends this worker on hearing it, so no Python code can swallow the failure.
function reportFailure(url, why) {
  say("failed", `Could not download ${fileName(url)} from ${new URL(url).host} (${why}). ` +
    "Check your connection, and try again.");
  return new Error(why);
}

// Return a stream that passes its bytes on unchanged, and tells the reader how many have come.
function progressCounter() {
  return new TransformStream({
    transform(chunk, output) {
      bytesReceived += chunk.length;
      const megabytes = (bytesReceived / MEGABYTE).toFixed(1);
      say("progress", `Downloading Python: ${megabytes} MB so far…`);
      output.enqueue(chunk);
    },
  });
}

// Return the bytes of a file. If it is `squeezed`, the site has it compressed (see packing.py).
async function download(url, { squeezed = false, cache = "default" } = {}) {
  const address = squeezed ? `${url}.squeezed` : url;
  try {
    const response = await plainFetch(address, { cache });
    if (!response.ok) throw new Error(`status ${response.status}`);
    let body = response.body.pipeThrough(progressCounter());
    if (squeezed) body = body.pipeThrough(new DecompressionStream("gzip"));
    return await new Response(body).arrayBuffer();
  } catch (error) {
    throw reportFailure(url, error.message);
  }
}

async function importScript(url) {
  try {
    return await import(url);
  } catch {
    throw reportFailure(url, "no answer");
  }
}

// Return the zip of a library, or throw an error that says why not. Python's `import` cannot wait
// for a promise, so this function blocks until the download is complete. A worker may do that.
function fetchZip(url) {
  const request = new XMLHttpRequest();
  request.open("GET", url, false);
  request.responseType = "arraybuffer";
  try {
    request.send();
  } catch {
    throw new Error("no answer");
  }
  if (request.status !== 200) throw new Error(`status ${request.status}`);
  // A wireless network's login page also has the status 200. But only a zip begins with "PK".
  const beginning = new TextDecoder().decode(request.response.slice(0, 2));
  if (beginning !== "PK") throw new Error("not a zip");
  return request.response;
}

// Download a library for Python. If we can do without it, a failure does not end this worker.
function downloadLibrary(name, url, isOptional) {
  say("progress", `Downloading ${name}…`);
  try {
    return fetchZip(url);
  } catch (error) {
    throw isOptional ? error : reportFailure(url, error.message);
  } finally {
    say("progress", "Running…");
  }
}

// Map each module that may be imported to the address of its library.
// `lock` is Pyodide's list of the libraries that it supplies.
function libraryAddresses(manifest, lock) {
  const addresses = new Map();
  for (const [module, zip] of Object.entries(manifest.carried)) {
    addresses.set(module, fullAddress(zip));
  }
  const wanted = new Set([...manifest.supplied, ...manifest.optional]);
  for (const name of wanted) { // this loop also visits the names that it adds
    const library = lock.packages[name];
    const address = fullAddress(manifest.pyodide + library.file_name);
    for (const module of library.imports) addresses.set(module, address);
    for (const other of library.depends) wanted.add(other);
  }
  return addresses;
}

// The words for a status that Python expects, which are those of HiGHS's own Python library.
const STATUS_WORDS = {
  optimal: "Optimal",
  infeasible: "Infeasible",
  empty: "Empty",
  timeLimit: "Time limit reached",
};

// Solve a model that is given as the text of an LP file. Return its status, and the value of each
// variable by name. worker.py makes this the engine through which cvarsub runs HiGHS.
//
// The simpler `highs.solve` will not do. It drops small coefficients before it reads the options,
// and it gives zeros where it has found no solution.
function solve(highs, modelText, options) {
  const { modelStatus, solutionStatus } = highs.constants;
  const settings = { ...options };
  delete settings.threads; // a worker has only one
  return highs.withModel(model => {
    model.options.set(settings);
    model.readModel({ format: "lp", data: modelText });
    const code = model.run().modelStatus;
    const status = Object.keys(modelStatus).find(name => modelStatus[name] === code);
    const values = {};
    if (model.info.get("primal_solution_status") === solutionStatus.feasible) {
      for (const [column, value] of model.getSolution().colValue.entries()) {
        values[model.getColName(column)] = value;
      }
    }
    return [STATUS_WORDS[status] ?? status, values];
  });
}

// Download Pyodide, HiGHS and cvarsub, all at the same time.
async function downloadAll(manifest) {
  const pyodideHome = fullAddress(manifest.pyodide);
  const highsHome = fullAddress(manifest.highs);
  const squeezed = manifest.squeezed;
  const downloads = {
    pyodideScript: importScript(`${pyodideHome}pyodide.mjs`),
    pyodideInnerScript: importScript(`${pyodideHome}pyodide.asm.mjs`),
    pyodideWasm: download(`${pyodideHome}pyodide.asm.wasm`, { squeezed }),
    standardLibrary: download(`${pyodideHome}python_stdlib.zip`),
    lock: download(`${pyodideHome}pyodide-lock.json`),
    highsScript: importScript(`${highsHome}highs.mjs`),
    highsWasm: download(`${highsHome}highs.wasm`, { squeezed }),
    // A new edition of the book may keep the wheel's name, so the cache must not be trusted.
    wheel: download(fullAddress(manifest.wheel), { cache: "no-cache" }),
  };
  await Promise.all(Object.values(downloads)); // this fails as soon as any of them does
  const files = {};
  for (const [name, finished] of Object.entries(downloads)) files[name] = await finished;
  return files;
}

// Start Pyodide and HiGHS from the `files` that `downloadAll` gave.
//
// Their loaders would fetch their own files. But they show no progress, and Pyodide's waits for
// ever after a failure. So while they run, `fetch` hands them what we have downloaded.
async function loadRuntimes(pyodideHome, files, lock) {
  const downloaded = {
    "pyodide.asm.wasm": files.pyodideWasm,
    "python_stdlib.zip": files.standardLibrary,
    "highs.wasm": files.highsWasm,
  };
  self.fetch = async (url, options) => {
    const body = downloaded[fileName(String(url))];
    if (!body) return plainFetch(url, options);
    return new Response(body, { headers: { "Content-Type": "application/wasm" } });
  };
  const loadingPyodide = files.pyodideScript.loadPyodide({
    indexURL: pyodideHome,
    lockFileContents: lock,
    packageBaseUrl: pyodideHome,
    env: { MPLBACKEND: "agg" }, // matplotlib is to draw into files, not into a window
  });
  const loadingHighs = files.highsScript.default();
  const [pyodide, highs] = await Promise.all([loadingPyodide, loadingHighs]);
  self.fetch = plainFetch;
  return { pyodide, highs };
}

// Start Python, and return its function that answers a request. Both of those are JSON text.
async function start(manifest) {
  const files = await downloadAll(manifest);
  say("progress", "Starting Python…");
  if (!WebAssembly.validate(files.pyodideWasm)) {
    throw new Error("this browser is too old for it, or the download is damaged");
  }
  const lock = JSON.parse(new TextDecoder().decode(files.lock));
  const { pyodide, highs } = await loadRuntimes(fullAddress(manifest.pyodide), files, lock);
  pyodide.setStdin({ stdin: () => null }); // input() finds the end of the file at once
  const sitePackages = pyodide.pyimport("sysconfig").get_path("purelib");
  pyodide.unpackArchive(files.wheel, "zip", { extractDir: sitePackages });

  const addresses = libraryAddresses(manifest, lock);
  const modules = [...addresses.keys()];
  const optional = manifest.optional;
  const downloadModule = name =>
    downloadLibrary(name, addresses.get(name), optional.includes(name));
  const solveInJson = (model, options) => JSON.stringify(solve(highs, model, JSON.parse(options)));
  const echo = text => say("output", text);
  const worker = pyodide.pyimport("cvarsub.book.live.worker");
  return worker.start(modules, optional, downloadModule, solveInJson, echo);
}

// The promise that `start` returned for the first request.
let started = null;

onmessage = async event => {
  const { manifest, request } = event.data;
  try {
    if (started === null) started = start(manifest);
    const answerRequest = await started;
    say("progress", "Running…");
    const answer = answerRequest(JSON.stringify(request));
    say("done", JSON.parse(answer));
  } catch (error) {
    console.error(error);
    const lastLine = String(error.message).trim().split("\n").pop();
    say("failed", `Python broke down (${lastLine}). Try again.`);
  }
};
