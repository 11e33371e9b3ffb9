"""Run the book's code in the reader's browser, under Pyodide, which is Python in WebAssembly.

The code of this folder runs in three places:

1. When the book is built, `markup` marks a page's cells, `tasks` marks the exercises, and
   `packing` fills the site's `live/`.
2. In the page, the scripts of `assets/` make the buttons, and start a *worker*. That is a thread
   of the browser's, in which Python can run without freezing the page.
3. In the worker, the module `worker` takes the page's requests. `blocks` runs a block of code,
   `workbench` serves the exercises, `reading` and `solving` serve the page solve.html, and
   `imports` downloads the libraries that they need.

The worker keeps nothing between requests, so the button "Stop" can simply end it.
"""
