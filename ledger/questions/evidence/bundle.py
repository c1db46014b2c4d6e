"""Evidence as a zip. One that is read may be anyone's work, so nothing in it is trusted."""

import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date
from decimal import Decimal
from hashlib import sha256
from pathlib import Path
from typing import Any

import cattrs
import orjson

from ....events.codec import encode, structured
from ....events.errors import Refused, quoted
from ....events.months import refresh_of
from ....projections.appeals.evidence import Evidence, Fact, Heading, Surroundings

FORMAT = 1
MAX_BYTES = 2**25  # packed or unpacked; ten years of a large state take a third of it
MAX_FILES = 50
MAX_EVENTS = 20_000
MAX_HOMES = 20_000
_MONTH = r"20\d\d-(0[1-9]|1[0-2])"
_RULES = re.compile(r"rules/(\w+)\.toml")
_BROKEN = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, RuntimeError, ValueError)

_converter = cattrs.Converter(omit_if_default=True, detailed_validation=False)
_converter.register_structure_hook(date, lambda text, _: date.fromisoformat(text))
_converter.register_structure_hook(Decimal, lambda text, _: Decimal(text))
_converter.register_unstructure_hook(date, str)
_converter.register_unstructure_hook(Decimal, str)


def members(evidence: Evidence) -> dict[str, bytes]:
    files = [
        {"release": refresh_of(f.event.known_on), "file": f.file, "sha256": f.digest}
        for f in evidence.files
    ]
    heading = {"format": FORMAT, **_converter.unstructure(evidence.heading)}
    return {
        "README.txt": Path(__file__).with_name("README.txt").read_text(encoding="utf-8").encode(),
        "exhibit.json": orjson.dumps(heading, option=orjson.OPT_INDENT_2),
        "events.jsonl": b"".join(map(_line, evidence.facts)),
        "cms-files.json": orjson.dumps(files, option=orjson.OPT_INDENT_2),
        "as-known.json": orjson.dumps(_converter.unstructure(evidence.as_known)),
        "restated.json": orjson.dumps(_converter.unstructure(evidence.restated)),
        **{f"rules/{name}.toml": text.encode() for name, text in sorted(evidence.rules.items())},
    }


def fingerprint(files: dict[str, bytes]) -> str:
    """The exhibit prints it, so the zip keeps no digest of its own for a forger to mend."""
    lines = (f"{sha256(data).hexdigest()}  {name}\n" for name, data in sorted(files.items()))
    return sha256("".join(lines).encode()).hexdigest()


def zipped(evidence: Evidence) -> bytes:
    if evidence.heading.brief.notes:
        raise Refused("evidence never holds private notes, so an exhibit with them has none")
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, content in members(evidence).items():
            member = zipfile.ZipInfo(name)  # with no clock time
            member.external_attr = 0o644 << 16
            archive.writestr(member, content, zipfile.ZIP_DEFLATED)
    return data.getvalue()


def read_limited(path: Path) -> bytes:
    with path.open("rb") as stream:
        data = stream.read(MAX_BYTES + 1)
    if len(data) > MAX_BYTES:
        raise Refused(f"larger than {MAX_BYTES // 2**20} MB, the limit for this file", str(path))
    return data


def unzipped(path: Path) -> dict[str, bytes]:
    data = read_limited(path)
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            found = [member for member in archive.infolist() if not member.filename.endswith("/")]
            if len(found) > MAX_FILES or sum(member.file_size for member in found) > MAX_BYTES:
                limits = f"{MAX_FILES} files, or {MAX_BYTES // 2**20} MB"
                raise Refused(f"it unpacks to more than {limits}, the limit", str(path))
            if len({member.filename for member in found}) < len(found):
                raise Refused("it has two files of one name", str(path))
            # Only deflate is unpacked by the piece, whatever size a member claims.
            if {m.compress_type for m in found} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise Refused("it is not packed as fivestar packs evidence", str(path))
            return {m.filename: archive.open(m).read(m.file_size + 1) for m in found}
    except (*_BROKEN, OSError):
        raise Refused("not a zip, or one that is corrupt or cut off", str(path)) from None


def evidence_in(files: dict[str, bytes], name: str) -> Evidence:
    with _reading(name, "exhibit.json"):
        given = orjson.loads(files["exhibit.json"])
        if given["format"] != FORMAT:
            raise Refused("its format is another release's: upgrade fivestar to read it", name)
        heading = _converter.structure(given, Heading)
        months = (heading.month, heading.current, heading.brief.since or heading.month)
        if heading.brief.notes or not all(re.fullmatch(_MONTH, month) for month in months):
            raise ValueError
    with _reading(name, "events.jsonl"):
        lines = files["events.jsonl"].splitlines()
    if len(lines) > MAX_EVENTS:
        raise Refused(f"more than {MAX_EVENTS:,} events, the limit", name)
    facts: list[Fact] = []
    for number, line in enumerate(lines, 1):
        with _reading(name, "events.jsonl", number):
            fact = _fact(line)
            ccn = getattr(fact.event, "ccn", None)
            if ccn not in (None, heading.ccn) or fact.seq <= (facts[-1].seq if facts else 0):
                raise ValueError
            facts.append(fact)
    with _reading(name, "rules"):
        rules = {m[1]: data.decode() for n, data in files.items() if (m := _RULES.fullmatch(n))}
        if not rules:
            raise ValueError
    return Evidence(
        heading=heading,
        facts=tuple(facts),
        as_known=_surroundings(files, name, "as-known.json"),
        restated=_surroundings(files, name, "restated.json"),
        rules=rules,
    )


def _surroundings(files: dict[str, bytes], name: str, member: str) -> Surroundings:
    with _reading(name, member):
        found = _converter.structure(orjson.loads(files[member]), Surroundings)
        if any(peers.homes > MAX_HOMES for peers in found.peers.values()):
            raise ValueError
        return found


def _line(fact: Fact) -> bytes:
    record: dict[str, Any] = {"seq": fact.seq, "event": orjson.Fragment(encode(fact.event))}
    if fact.file:
        record |= {"file": fact.file, "line": fact.line, "sha256": fact.digest}
    return orjson.dumps(record) + b"\n"


def _fact(line: bytes) -> Fact:
    record = orjson.loads(line)
    file, digest, at = (record.get(name) for name in ("file", "sha256", "line"))
    event = structured(record["event"])
    return Fact(int(record["seq"]), event, str(file or ""), str(digest or ""), at and int(at))


@contextmanager
def _reading(name: str, member: str, line: int | None = None) -> Iterator[None]:
    try:
        yield
    except Refused:
        raise
    except Exception:  # cattrs raises whatever a wrong value leads to
        where = f"line {line} of {member}" if line else member
        cause = f"{quoted(where)} is missing, or is not as `report --evidence` writes it"
        raise Refused(cause, name) from None
