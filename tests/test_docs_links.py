"""Every link and anchor in the README and the manual leads somewhere."""

import re
from pathlib import Path
from urllib.parse import unquote, urlsplit

import pytest

ROOT = Path(__file__).parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text(encoding="utf-8"))


def anchors(page):
    """As GitHub makes them."""
    headings = re.findall(r"(?m)^#+ (.+)$", prose(page))
    return {re.sub(r"[^\w\- ]", "", one.strip().lower()).replace(" ", "-") for one in headings}


def links(page):
    """Each local one, as its file and its anchor."""
    text = re.sub(r"`[^`\n]*`", "", prose(page))
    for marked, tagged in re.findall(r'\]\(([^)\s]+)\)|(?:src|href)="([^"]+)"', text):
        if not (link := urlsplit(marked or tagged)).scheme:
            target = (page.parent / unquote(link.path)).resolve() if link.path else page
            yield target, unquote(link.fragment)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_a_pages_links_lead_to_files_and_headings(page):
    broken = [
        f"{target.name}#{anchor}"
        for target, anchor in links(page)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]
    assert broken == []


def test_every_page_and_picture_has_a_link_to_it():
    linked = {target for page in PAGES for target, _ in links(page) if target != page}
    wanted = [*PAGES[1:], *(ROOT / "docs" / "images").glob("*.png")]
    assert [path.name for path in wanted if path.resolve() not in linked] == []
