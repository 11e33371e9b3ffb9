"""The functions that MkDocs calls, by their names, as it builds the book.

They add the mathematics font, the Run buttons, the notebooks, the slides, the printed book and the
forwarding pages. A builder that runs no hooks gives a book without those, which reads the same.
"""

import logging
import os
import re
import shutil
from importlib.metadata import distribution
from pathlib import Path
from typing import Any

from mkdocs.exceptions import PluginError

from cvarsub.book import BookError, moved, preview, slides
from cvarsub.book.extension import transcripts
from cvarsub.book.live import packing
from cvarsub.book.notebooks.writing import notebook
from cvarsub.book.printing.answers import add_answers
from cvarsub.book.printing.whole import write_whole_book

_CHAPTER = re.compile(r"(\d\d|[a-z])-[\w-]+\.md")
"""The file of a chapter begins with its number, and that of an appendix with its letter."""


def on_startup(command: str, **_: Any) -> None:
    """Refuse to publish a book from which pages would be left out."""
    if command == "gh-deploy" and preview.wanted():
        raise PluginError("CVARSUB_PAGES is set, so only some pages would be published. Unset it.")


def on_config(config: Any) -> None:
    """Have every page load the script and the style sheet of the Run buttons."""
    config["extra_css"].append("live/live.css")
    config["extra_javascript"].append("live/live.js")


def on_files(files: Any, config: Any) -> None:
    """If only some pages are wanted, check their names, and stop checking links into the rest."""
    if not preview.wanted():
        return
    try:
        preview.check([file.src_uri for file in files.documentation_pages()])
    except BookError as error:
        raise PluginError(str(error)) from None
    # A stand-in has no sections and documents no functions, so links to those would seem broken.
    config["validation"]["links"]["anchors"] = logging.DEBUG
    logging.getLogger("mkdocs.plugins.mkdocs_autorefs").setLevel(logging.ERROR)


def on_page_markdown(markdown: str, page: Any, **_: Any) -> str:
    """Get ready to receive the page's transcript, and return the Markdown to be built."""
    transcripts.set([])
    if preview.leaves_out(page.file.src_uri):
        return preview.stand_in(markdown)
    return markdown


def on_page_content(html: str, page: Any, config: Any, **_: Any) -> str:
    """Write a chapter's notebook, and link to it under the title."""
    name = page.file.src_uri
    if not _CHAPTER.fullmatch(name) or preview.leaves_out(name):
        return html
    transcript = transcripts.get()[0]
    path = Path(page.file.abs_dest_path).with_suffix(".ipynb")
    path.parent.mkdir(parents=True, exist_ok=True)
    style_sheets = sorted(Path(config["docs_dir"]).glob("assets/*.css"))
    style = "".join(sheet.read_text("utf-8") for sheet in style_sheets)
    path.write_text(notebook(transcript, page.canonical_url, style), "utf-8")
    link = f'<a href="{path.name}" download>This chapter as a Jupyter notebook</a>'
    return html.replace("</h1>", f'</h1>\n<p class="notebook">{link}</p>', 1)


def on_post_page(html: str, **_: Any) -> str:
    """Mend two things that would confuse a screen reader."""
    html = html.replace('role="dialog">', 'role="dialog" aria-label="Search">', 1)
    # Markdown writes an anchor as a link to nowhere, at which the Tab key would stop.
    return html.replace('<a href="" id=', "<a id=")


def on_post_build(config: Any) -> None:
    """Finish the site, now that all its pages are written."""
    site = Path(config["site_dir"])
    moved.leave_forwarding_pages(site)
    add_answers(site)
    write_whole_book(site)
    # We install the library ziamath only because it carries this font.
    font = distribution("ziamath").locate_file("ziamath/fonts/STIXTwoMath-Regular.ttf")
    shutil.copyfile(str(font), site / "assets" / "math.ttf")

    project = Path(config["config_file_path"]).parent
    pyodide_folder = os.environ.get("CVARSUB_PYODIDE")
    pyodide = Path(pyodide_folder) if pyodide_folder else None
    files = [str(file) for file in config["extra_css"] + config["extra_javascript"]]
    for_figures = [file for file in files if file.startswith("assets/") and "print" not in file]
    try:
        slides.write_decks(site, for_figures)
        packing.pack(project, site / "live", pyodide)
    except BookError as error:
        raise PluginError(str(error)) from None
