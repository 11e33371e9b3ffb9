"""axe-core finds nothing serious in the built book. Set CVARSUB_SITE to the book's folder."""

import os
from pathlib import Path

import pytest

SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
pytestmark = pytest.mark.skipif("CVARSUB_SITE" not in os.environ, reason="no built book")

# Unfold everything, and show all the slides of a deck. Colours must change at once with the theme.
SHOW_ALL = """() => {
    document.querySelectorAll("details").forEach(details => details.open = true);
    for (const slide of document.querySelectorAll(".reveal section")) {
        slide.hidden = false;
        slide.ariaHidden = null;
    }
}"""
STYLE = """
* { transition: none !important; }
.reveal-full-page, .reveal-viewport, .reveal, .reveal .slides, .reveal .slides section {
    position: static !important; height: auto !important; overflow: visible !important;
    transform: none !important; opacity: 1 !important; visibility: visible !important;
}
.reveal .slides section { display: flex !important; }
"""

# Most of a page is plain paragraphs and rows, tokens of code, parts of formulas and drawings, and
# menus. axe would spend minutes on those. So we drop one if the pages so far have shown all that is
# in it. We know an element by its tag and classes, with those of all its ancestors.
THIN_OUT = """seen => {
    seen = new Set(seen);
    const kindOf = node => node === document.body
        ? "" : `${kindOf(node.parentElement)} ${node.localName}.${node.classList}`;
    const plain = ":is(p, tbody tr):not([style], :has(a, img, input, button, [style], [role]))";
    const repeated = `${plain}, pre span, math *, svg[role=img] *, .md-nav__item`;
    for (const node of document.querySelectorAll(repeated)) {
        if (!node.isConnected) continue;
        const parts = [node, ...node.querySelectorAll("*")];
        if (parts.some(part => !seen.has(kindOf(part)))) {
            const own = parts.filter(part => part.closest(repeated) === node);
            own.forEach(part => seen.add(kindOf(part)));
        } else if (node.localName === "span") node.replaceWith(node.textContent);
        else node.remove();
    }
    document.body.normalize();
    return [...seen];
}"""

DARKEN = """async () => {
    document.body.dataset.mdColorScheme = "slate";
    // The page shows through a step-through, and axe would take that for white.
    const { backgroundColor } = getComputedStyle(document.body);
    for (const frame of document.querySelectorAll(".embedded iframe")) {
        frame.contentDocument.body.style.background = backgroundColor;
    }
    await new Promise(requestAnimationFrame);
}"""
OF_COLOUR = ["color-contrast", "link-in-text-block"]


def shown_frames(page):
    """The page and its step-throughs, but not the unseen frame in which the search runs."""
    inner = page.main_frame.child_frames
    return [page.main_frame, *(frame for frame in inner if frame.frame_element().is_visible())]


def serious_findings(page, **options):
    options |= {"resultTypes": ["violations"], "preload": False, "iframes": False}
    script = "options => axe.run(options).then(results => results.violations)"
    return [
        f"{rule['id']}: {node['html'][:100]} {node['failureSummary']}"
        for frame in shown_frames(page)
        for rule in frame.evaluate(script, options)
        for node in rule["nodes"]
        if node["impact"] in ("serious", "critical")
    ]


def pages():
    """Every page, but for the forwarding ones, and print.html, which repeats the others."""
    paths = [path for path in sorted(SITE.rglob("*.html")) if path.name != "print.html"]
    paths = [path for path in paths if path.name != "404.html" and "live" not in path.parent.name]
    return [path for path in paths if '<body class="moved">' not in path.read_text("utf-8")]


@pytest.fixture
def page(browser):
    axe = pytest.importorskip("axe_playwright_python.base")
    page = browser.new_page()
    page.add_init_script(axe.AXE_SCRIPT)  # in every frame, so that the step-throughs are checked
    yield page
    page.close()


def findings_in_both_themes(page, seen):
    page.evaluate(SHOW_ALL)
    page.add_style_tag(content=STYLE)
    seen[:] = page.evaluate(THIN_OUT, seen)
    found = serious_findings(page, rules={"region": {"enabled": False}})  # slow, and never serious
    if page.locator(".reveal").count() == 0:  # A deck has only one theme.
        page.evaluate(DARKEN)
        found += [f"dark, {text}" for text in serious_findings(page, runOnly=OF_COLOUR)]
    return found


def test_no_page_has_a_serious_finding_in_either_theme(page):
    findings, seen = {}, []
    assert {"07-lifting", "exercises", "2-master"} <= {path.stem for path in pages()}
    for path in pages():
        page.goto(path.as_uri())
        if found := findings_in_both_themes(page, seen):
            findings[path.name] = found
    assert findings == {}


def test_faults_are_still_found_in_a_page_that_is_thinned_out(page):
    page.goto((SITE / "05-master.html").as_uri())
    faults = '<pre><code><span>a</span><span class="faint">b c</span></code></pre><a href="x"></a>'
    page.locator("article").evaluate("(a, html) => a.insertAdjacentHTML('beforeend', html)", faults)
    page.add_style_tag(content="pre span.faint { color: #333 }")
    page.frame_locator(".embedded iframe").locator("#slider").evaluate("s => s.ariaLabel = null")
    rules = {text.split(":")[0] for text in findings_in_both_themes(page, [])}
    assert rules == {"link-name", "label", "dark, color-contrast"}
