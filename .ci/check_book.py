"""Checks the site that mdBook built from a folder of references: check_book.py FOLDER."""

import sys
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path
from urllib.parse import unquote, urlsplit


class Page(HTMLParser):
    """The anchors of an HTML file, and where it links to."""

    def __init__(self, path: Path) -> None:
        super().__init__()
        self.anchors: set[str] = set()
        self.links: list[str] = []
        self.html = path.read_text(encoding="utf-8")
        self.feed(self.html)

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        for key, value in attrs:
            if value and key == "id":
                self.anchors.add(value)
            elif value and (tag, key) in {("a", "href"), ("img", "src")}:
                self.links.append(value)


def faults(folder: Path) -> Iterator[str]:
    book = folder / "book"
    pages = {path: Page(path) for path in book.glob("*.html")}
    if (book / "book").exists():
        yield "the site holds a copy of itself"
    for source in folder.glob("*.md"):
        built = book / f"{source.stem}.html"
        if source.stem not in {"README", "SUMMARY"} and built not in pages:
            yield f"{source.name} is not in the site"
    for path, page in pages.items():
        if "build-dir" in page.html:
            yield f"{path.name}: a description's text included book.toml"
        for link in page.links:
            url = urlsplit(link)
            target = book / unquote(url.path) if url.path else path
            anchor = unquote(url.fragment)
            if url.scheme or not target.exists():
                yield f"{path.name}: {link} leads out of the site"
            elif anchor and anchor not in pages[target].anchors:
                yield f"{path.name}: {link} has no anchor"


if __name__ == "__main__":
    sys.exit("\n".join(faults(Path(sys.argv[1]))) or None)
