"""The coming quality star, in words."""

from collections.abc import Sequence

from ...ledger.questions.coming import Coming
from ...projections.causes import listing
from ..terminal import say


def coming_sentences(coming: Sequence[Coming]) -> list[str]:
    if not any(each.stars for each in coming):
        return [*map(_sentence, coming)]
    return [
        *map(_sentence, coming),
        "This is an estimate, not CMS's star. The other measures stay as last known. "
        f"`fivestar show --as-of {coming[0].refresh}` gives the arithmetic.",
    ]


def print_coming(coming: Sequence[Coming]) -> None:
    if coming:
        print()
    for sentence in coming_sentences(coming):
        say(sentence)


def _sentence(each: Coming) -> str:
    if not each.stars:
        return f"No coming quality star can be given for {each.refresh}: {each.why}."
    stars = f"{each.stars} (range {each.low} to {each.high})"
    gaps = f" Nothing is known of {listing(each.assumed)}: an average stands in."
    return (
        f"Coming quality star, {each.refresh}: {stars}, with the home's own MDS records to "
        f"{each.quarter} for {listing(each.measures, 10)}.{gaps if each.assumed else ''}"
    )
