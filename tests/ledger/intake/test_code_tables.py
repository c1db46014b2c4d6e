import gzip
import hashlib
import subprocess
from pathlib import Path

import pytest

from fivestar.events.readers.claims.reference import read_reference
from fivestar.ledger.intake import code_tables
from support.claims import REFERENCE

DATA = f"/tuva-health/tuva/{code_tables.COMMIT}/data"
ACUTE = "acute_diagnosis_ccs.csv"


def install(monkeypatch, folder, tables):
    """Packages that hold only these tables, found before any that are really installed."""
    for (_, package, place, _), data in zip(code_tables.PACKAGED, tables, strict=True):
        info = folder / f"{package}-1.dist-info" / "METADATA"
        for path, content in (
            (folder / package / place, data),
            (info, f"Name: {package}".encode()),
        ):
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
    monkeypatch.syspath_prepend(folder)


@pytest.fixture
def planned(monkeypatch, tmp_path, site):
    """Small tables, with their digests pinned in place of the real ones."""
    tables = [text.encode() for text in list(REFERENCE.values())[:3]]
    digests = (hashlib.sha256(data).hexdigest() for data in tables)
    pinned = [(*row[:3], digest) for row, digest in zip(code_tables.PACKAGED, digests, strict=True)]
    monkeypatch.setattr(code_tables, "PACKAGED", pinned)
    install(monkeypatch, tmp_path / "packages", tables)
    small = {n: REFERENCE[f"planned_readmission/{n}"].encode() for n in code_tables.PLANNED}
    pins = {  # each has one code
        name: (title, hashlib.sha256(small[name].split()[1].removesuffix(b",x")).hexdigest())
        for name, (title, _) in code_tables.PLANNED.items()
    }
    monkeypatch.setattr(code_tables, "PLANNED", pins)
    site.pages.update({f"{DATA}/{name}": data for name, data in small.items()})
    return small


def make(fivestar, source):
    return fivestar("claims", "tables", "--make-reference", "--source", source)


def test_a_download_outlasts_a_busy_server(fivestar, site, planned):
    site.faults[f"{DATA}/{ACUTE}"] = [503, ("drop", 5)]
    assert make(fivestar, site.url).code == 0
    assert read_reference(Path("tables")).acute_ccs == {122}
    assert "new or empty folder" in make(fivestar, site.url).text


def test_another_table_is_refused_and_not_kept(fivestar, site, planned):
    site.pages[f"{DATA}/{ACUTE}"] = planned[ACUTE].replace(b"122", b"123")
    result = make(fivestar, site.url)
    assert result.code == 1 and "digest" in result.text
    assert not Path("tables").exists()
    site.pages[f"{DATA}/{ACUTE}"] = planned[ACUTE]
    assert make(fivestar, site.url).code == 0


@pytest.mark.parametrize(
    ("data", "code"),
    [
        (b'\xef\xbb\xbf"CCS Category","Label"\r\n"122","Pneumon\xeda"\r\n\r\n', 0),
        (b"122,with no header\r", 0),
        (b"ccs_diagnosis_category,description\n", 1),
        (b"ccs_diagnosis_category,description\n122,x\n123,y\n", 1),
    ],
)
def test_a_table_is_known_by_its_codes(fivestar, site, planned, data, code):
    site.pages[f"{DATA}/{ACUTE}"] = data
    assert make(fivestar, site.url).code == code
    assert code or read_reference(Path("tables")).acute_ccs == {122}


def test_another_packaged_table_is_refused(fivestar, site, planned, tmp_path):
    (tmp_path / "packages/pycomorb/common/CHARLSON_QUAN.csv").write_text("other")
    assert "this version of pycomorb has another table" in make(fivestar, site.url).text


def test_a_clone_serves_whatever_is_checked_out(fivestar, planned, tmp_path, monkeypatch):
    def git(*words):
        command = ["git", "-C", clone, "-c", "user.name=t", "-c", "user.email=t@example.org"]
        return subprocess.check_output([*command, *words], text=True).strip()

    clone = tmp_path / "tuva"
    (clone / "data").mkdir(parents=True)
    for name, data in planned.items():
        (clone / "data" / name).write_bytes(data)
    for words in (["init", "-q"], ["add", "."], ["commit", "-qm", "Tables"]):
        git(*words)
    (clone / "data" / ACUTE).write_text("ccs_diagnosis_category,description\n")
    assert f"no {ACUTE} with the expected digest" in make(fivestar, clone).text
    monkeypatch.setattr(code_tables, "COMMIT", git("rev-parse", "HEAD"))
    assert make(fivestar, clone).code == 0
    assert read_reference(Path("tables")).acute_ccs == {122}


def test_the_digests_are_those_of_the_real_tables(fivestar, shared, site, tmp_path, monkeypatch):
    real = shared / "claims"
    ccs = [gzip.decompress(path.read_bytes()) for path in sorted(real.glob("ccs/*.gz"))]
    charlson = (real / "charlson/CHARLSON_QUAN.csv").read_bytes()
    install(monkeypatch, tmp_path / "packages", [*ccs, charlson])
    for path in real.glob("planned_readmission/*.csv"):
        site.pages[f"{DATA}/{path.name}"] = path.read_bytes()
    assert "Wrote 9 code tables" in make(fivestar, site.url).text
    assert read_reference(Path("tables")) == read_reference(real)
