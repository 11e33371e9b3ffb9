"""Every address that a release's book had still leads somewhere. Set CVARSUB_SITE."""

import os
import re
from functools import cache
from pathlib import Path

import pytest

SITE = Path(os.environ.get("CVARSUB_SITE", "")).resolve()
RECORDS = sorted((Path(__file__).parents[1] / "release").glob("*/addresses.txt"))
pytestmark = pytest.mark.skipif("CVARSUB_SITE" not in os.environ, reason="no built book")


@cache
def text_of(page):
    return (SITE / page).read_text("utf-8") if (SITE / page).exists() else None


def leads_somewhere(address):
    page, _, anchor = address.partition("#")
    text = text_of(page)
    if text is None:
        return False
    if '<body class="moved">' not in text:
        return not anchor or f'id="{anchor}"' in text
    section = re.search(rf'id="{re.escape(anchor)}" href="([^"]+)"', text)
    if section:
        return leads_somewhere(section[1])
    new_page = re.search(r'class="page" href="([^"]+)"', text)[1]
    return leads_somewhere(f"{new_page}#{anchor}")


@pytest.mark.parametrize("record", RECORDS, ids=lambda path: path.parent.name)
def test_every_address_of_a_release_leads_somewhere(record):
    addresses = record.read_text("utf-8").splitlines()
    assert [address for address in addresses if not leads_somewhere(address)] == []
    assert not leads_somewhere("12-search.html#no-such-section")


@pytest.mark.parametrize(
    ("old", "new", "heading"),
    [
        ("12-search.html#dominance", "a-search.html#dominance", "Dominance"),
        ("11-tail-cut.html#the-cut", "10-tail-cut.html#the-cut", "The cut"),
    ],
)
def test_a_browser_is_sent_on_to_the_same_matter(browser, old, new, heading):
    page = browser.new_page()
    page.goto(f"{SITE.as_uri()}/{old}")
    page.wait_for_url(f"**/{new}")
    assert page.locator(":target").inner_text().startswith(heading)
