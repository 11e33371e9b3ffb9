"""The addresses in a built book, anchors included. Run it on a release's book to make its record:

python tests/release/addresses.py site > tests/release/COMMIT/addresses.txt
"""

import re
import sys
from pathlib import Path

ARTICLE = re.compile(r"<article.*</article>", re.DOTALL)
# Scripts and the parts of figures have ids too, but nothing links to those.
FIGURES = re.compile(r"<svg.*?</svg>|<iframe.*?</iframe>|<script.*?</script>", re.DOTALL)
ANCHOR = re.compile(r'\sid="([^"]+)"')


def addresses(site):
    for path in sorted(site.rglob("*.ipynb")):
        yield path.relative_to(site).as_posix()
    for path in sorted(site.rglob("*.html")):
        page = path.relative_to(site).as_posix()
        yield page
        for article in ARTICLE.findall(path.read_text("utf-8")):
            for anchor in ANCHOR.findall(FIGURES.sub("", article)):
                yield f"{page}#{anchor}"


if __name__ == "__main__":
    print(*addresses(Path(sys.argv[1])), sep="\n")
