import random

import pytest

from fivestar.events.errors import Refused
from fivestar.ledger.intake import download
from fivestar.ledger.intake.download import OVERLAP, Downloader
from support.loopback import Site

DATA = random.Random(1).randbytes(100_000)


@pytest.fixture
def web(site):
    site.pages["/a.zip"] = DATA
    with Downloader(site.url, "Fetch it by hand.") as downloader:
        downloader.site = site
        yield downloader


def test_a_file_is_fetched_once_and_again_when_it_is_rewritten(web):
    assert web.file("/a.zip").read_bytes() == DATA
    assert web.file(f"{web.site.url}/a.zip").name == "a.zip"
    assert web.site.gets("/a.zip") == [None]
    web.site.pages["/a.zip"] = b"shorter"
    assert web.file("/a.zip").read_bytes() == b"shorter"


@pytest.mark.parametrize("ranges", [True, False])
def test_a_dropped_download_is_resumed(web, ranges):
    web.site.ranges = ranges
    web.site.faults["/a.zip"] = [("drop", 30_000), 503, (429, {"Retry-After": 0})]
    assert web.file("/a.zip").read_bytes() == DATA
    assert web.site.gets("/a.zip") == [None, *[f"bytes={30_000 - OVERLAP}-"] * 3]


def test_drops_are_borne_for_as_long_as_each_try_gets_further(web):
    web.site.faults["/a.zip"] = [("drop", 10_000)] * 9
    assert web.file("/a.zip").read_bytes() == DATA


def test_two_versions_of_one_size_are_not_spliced(web):
    web.site.dated = False
    web.site.faults["/a.zip"] = [("drop", 30_000), 403]
    with pytest.raises(Refused):
        web.file("/a.zip")
    web.site.pages["/a.zip"] = DATA[::-1]
    assert web.file("/a.zip").read_bytes() == DATA[::-1]


def test_silence_times_out(web, monkeypatch):
    monkeypatch.setattr(download, "TIMEOUT", 0.3)
    web.site.faults["/a.zip"] = [("stall", 50_000)]
    with Downloader(web.site.url, "") as hasty:
        assert hasty.file("/a.zip").read_bytes() == DATA


@pytest.mark.parametrize(
    ("faults", "cause", "tries"),
    [
        ([403], "403 Forbidden", 1),
        ([500] * 9, "500 Internal Server Error, in 5 tries", 5),
        ([(429, {"Retry-After": 3600})], "a wait of 3,600 seconds", 1),
        ([(302, {"Location": "/a.zip"})] * 9, "too many redirects", 6),
    ],
)
def test_failures_say_what_to_do(web, faults, cause, tries):
    web.site.faults["/a.zip"] = faults
    with pytest.raises(Refused, match=f"a.zip: .*{cause}. Fetch it by hand."):
        web.file("/a.zip")
    assert len(web.site.gets("/a.zip")) == tries


def test_only_the_sources_own_host_is_asked(web):
    with Site() as other:
        web.site.faults["/a.zip"] = [(302, {"Location": f"{other.url}/a.zip"})]
        for address in ("/a.zip", f"{other.url}/a.zip", other.url.removeprefix("http:")):
            with pytest.raises(Refused, match="another host"):
                web.file(address)
        assert other.requests == []


def test_limits_and_replies_that_are_not_json(web):
    with pytest.raises(Refused, match="larger than the limit"):
        web.file("/a.zip", limit=len(DATA) - 1)
    with pytest.raises(Refused, match="not JSON"):
        web.json("/a.zip")
    web.site.pages["/echo"] = lambda query: query
    assert web.json("/echo?a=1", {"filter[b]": 2}) == {"a": "1", "filter[b]": "2"}
