"""What the tags and letters of some citations mean."""

from collections.abc import Iterable

from ...projections.inspection.tags import LETTERS, title

UNKNOWN = "not a tag that fivestar knows"


def tag_title(tag: str) -> str:
    return title(tag) or UNKNOWN


def tag_titles(tags: Iterable[str]) -> dict[str, str]:
    return {tag: tag_title(tag) for tag in sorted(set(tags))}


def letter_meanings(letters: Iterable[str]) -> dict[str, str]:
    return {letter: LETTERS[letter] for letter in sorted(set(letters))}


def letters_text(letters: Iterable[str]) -> str:
    meanings = [f"{letter} is {meaning}" for letter, meaning in letter_meanings(letters).items()]
    return f"Letters: {'; '.join(meanings)}." if meanings else ""
