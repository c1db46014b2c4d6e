"""Reading a filed exhibit, as HTML or PDF, against the page that its evidence gives."""

import io
import logging
import re
import unicodedata
from html import unescape
from itertools import zip_longest

from ....events.errors import Refused

MOST_PAGES = 300
AROUND = 45  # characters quoted on each side of a difference
_FOOTER = re.compile(r"(Scenario\.)?NotaCMSdocument|Page\d+of\d+")


def is_pdf(filed: bytes) -> bool:
    return filed.startswith(b"%PDF")


def difference(filed: bytes, page: bytes, name: str) -> str | None:
    """The first place in which they part, if they do."""
    if is_pdf(filed):
        return _in_pdf(_pages(filed, name), page.decode())
    # Mail and version control change the ends of lines, and nothing else is let pass.
    for number, (given, made) in enumerate(zip_longest(filed.splitlines(), page.splitlines()), 1):
        if given != made:
            lines = [(line or b"")[:20_000].decode(errors="replace") for line in (given, made)]
            texts = [" ".join(_text(line).split()) for line in lines]
            return f"line {number} {_contrast(*(lines if texts[0] == texts[1] else texts))}"
    return None


def _contrast(given: str, made: str) -> str:
    at = _agreeing(given, made)
    filed, worked = (text[max(at - AROUND, 0) : at + AROUND] for text in (given, made))
    return f'of the exhibit has "{filed}", where the evidence gives "{worked}"'


def _agreeing(given: str, made: str) -> int:
    pairs = enumerate(zip(given, made, strict=False))
    return next((at for at, (a, b) in pairs if a != b), min(len(given), len(made)))


def _text(html: str) -> str:
    return unescape(re.sub(r"<[^<>]*>", " ", html))


def _letters(text: str) -> str:
    """Browsers break lines and join letters as they please."""
    return "".join(unicodedata.normalize("NFKC", text).split())


def _pages(filed: bytes, name: str) -> list[str]:
    from pypdf import PdfReader

    logging.getLogger("pypdf").setLevel(logging.CRITICAL)
    try:
        pages = PdfReader(io.BytesIO(filed)).pages
        if len(pages) <= MOST_PAGES:
            return [_letters(page.extract_text()) for page in pages]
    except Exception:  # a damaged PDF can raise anything
        raise Refused("the PDF is damaged or locked, and cannot be read", name) from None
    raise Refused(f"the PDF has more than {MOST_PAGES} pages, the limit", name)


def _in_pdf(pages: list[str], html: str) -> str | None:
    """Each page goes on with the text, but for its footer and a table's repeated heading."""
    body = html.partition("<body>")[2]
    rest = _letters(_text(body))
    headings = ["", *(_letters(_text(h)) for h in re.findall("<thead>.*?</thead>", body, re.S))]
    for number, text in enumerate(pages, 1):
        text = _FOOTER.sub("", text)
        tries = [text.removeprefix(heading) for heading in headings]
        best = max(tries, key=lambda tried: (rest.startswith(tried), _agreeing(tried, rest)))
        if not rest.startswith(best):
            return f"page {number} {_contrast(best, rest)}"
        rest = rest.removeprefix(best)
    return f'the exhibit\'s text ends before "{rest[: 2 * AROUND]}"' if rest else None
