from collections.abc import Sequence

from ...events.base import Draft
from ...events.errors import Problem
from ...events.readers.batch import Found
from ..intake import Intake
from ..log import Log


def recognises(found: Found) -> bool:
    return False


def drafts(files: Sequence[Found], intake: Intake) -> list[Draft]:
    return []


def check(log: Log, drafts: Sequence[Draft]) -> list[Problem]:
    return []
