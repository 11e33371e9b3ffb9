"""The machinery that builds the book in `chapters/`. It is no part of the public interface.

chapters/manual/contributing.md describes what a page may use. Read the code in this order:

1. `extension` runs a page's code, one block after another. `cells` records those blocks.
2. `page` has the helpers that the code may call. `explorable`, `diagrams` and `listings` add more.
3. `shell` runs a page's command lines, and `mathml` typesets its formulas.
4. `hooks` joins all this to MkDocs, and `preview` lets a writer build only some pages.
5. `live` runs the code again in the reader's browser, and `notebooks` gives it to Jupyter.
"""


class BookError(Exception):
    """A page is wrong, and the build must fail."""
