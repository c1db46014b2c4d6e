from collections.abc import Sequence

from ...events.base import Draft
from ...events.readers.batch import Found
from ..intake import Intake


def recognises(found: Found) -> bool:
    return False


def drafts(files: Sequence[Found], intake: Intake) -> list[Draft]:
    return []
