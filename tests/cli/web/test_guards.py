"""Who is let in, and what is kept."""

import re
import socket
import urllib.request
from io import BytesIO
from urllib.error import HTTPError
from urllib.parse import urlsplit

import pytest

from support.browser import serving
from support.releases import homes, release

MARKUP = '<img src=x onerror="alert(1)">'


def routes(visitor, method):
    values = {"ccn": "535001", "kind": "survey", "event": 1, "format": "xlsx"}
    return [
        rule.build({name: values[name] for name in rule.arguments})[1]
        for rule in visitor.app.url_map.iter_rules()
        if method in rule.methods and rule.endpoint != "static"
    ]


@pytest.mark.parametrize("token", [None, "", "wrong", "é"])
def test_no_page_opens_without_the_token(small, token):
    stranger = small.app.test_client()
    answers = [stranger.get(path, query_string={"token": token}) for path in routes(small, "GET")]
    assert len(answers) > 8
    assert {answer.status_code for answer in answers} == {403}
    assert not any(re.search(f"Home 5|{small.site.form_token}", a.text) for a in answers)


def test_the_token_gives_a_cookie_that_scripts_and_other_sites_cannot_use(small):
    stranger = small.app.test_client()
    cookie = stranger.get(f"/homes/535001?token={small.site.token}").headers["Set-Cookie"]
    assert ("HttpOnly" in cookie, "SameSite=Strict" in cookie) == (True, True)
    assert stranger.get("/homes/535002").status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "fivestar.example:8555"},
        {"Host": "127.0.0.1:8556"},
        {"Origin": "http://fivestar.example"},
        {"Origin": "http://127.0.0.1:8556"},
        {"Origin": "null"},
    ],
)
def test_another_host_or_origin_is_refused_even_with_the_tokens(small, headers):
    address, form = f"?token={small.site.token}", {"csrf": small.site.form_token, "homes": "535001"}
    assert small.client.get(f"/{address}", headers=headers).status_code == 403
    assert small.client.post(f"/watch{address}", data=form, headers=headers).status_code == 403
    assert small.ledger.watched() == {}
    assert small.client.post(f"/watch{address}", data=form).status_code == 303


def test_every_form_needs_its_own_token(small):
    paths = routes(small, "POST")
    assert len(paths) > 5
    assert {small.post(path, csrf=small.site.token).status_code for path in paths} == {403}


def test_pages_allow_and_use_nothing_but_their_own_files(demo):
    for path in ("/", "/homes/535001", "/homes/535001/what-if", "/nowhere"):
        page = demo.get(path)
        policy = page.headers["Content-Security-Policy"]
        assert policy.startswith("default-src 'none'")
        assert set(re.findall(r" (?!\S+-)(\S+?)(?:;|$)", policy)) == {"'none'", "'self'"}
        assert not re.search(r'(src|href|action)="(https?:)?//|style=|<style', page.text)


def test_read_only_offers_no_form_and_takes_none(small, visit):
    small.ledger.watch("535001")
    reader, before = visit(small.ledger, read_only=True), small.ledger.path.read_bytes()
    for path in [*routes(reader, "GET"), "/search?q=home", "/homes/535001/what-if?clean_survey=on"]:
        page = reader.client.get(path).data
        assert not re.search(rb'method="post"|/record/|/undo"', page), path
    assert {reader.post(path).status_code for path in routes(reader, "POST")} == {403}
    assert small.ledger.path.read_bytes() == before


def test_users_text_stays_text(visit, ledger, tmp_path):
    ledger.ingest(release(tmp_path, "2026-01", homes(name=MARKUP)))
    user, form = visit(ledger), "/homes/535001/record/survey"
    pages = [
        user.post("/watch", homes="535001", list=MARKUP),
        user.post("/watch", homes=f"</textarea>{MARKUP}"),
        user.get("/search", q=MARKUP),
        user.get("/", chain=MARKUP),
        user.get("/homes/535001"),
        user.get("/homes/535001", month=MARKUP),
        user.get("/homes/535001/what-if", rn_hours=MARKUP),
        user.post(form, step="preview", kind="complaint", date="2026-01-05", note=MARKUP),
        user.post(form, step="preview", kind="complaint", date="2026-01-05", tag1=MARKUP),
    ]
    assert [("<img" in page.text, "&lt;img" in page.text) for page in pages] == [(False, True)] * 9


def test_an_upload_past_the_limits_is_refused(small):
    many = [(BytesIO(b"a"), f"{n}.csv") for n in range(300)]
    assert "too much at once" in small.post("/data/files", files=many).words
    small.app.config["MAX_CONTENT_LENGTH"] = 1000
    assert small.post("/data/files", files=(BytesIO(b"a" * 2000), "a.csv")).status_code == 413
    assert list(small.site.scratch.iterdir()) == []


def test_the_program_listens_on_loopback_and_leaves_nothing(tmp_path):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with serving(tmp_path, "serve", "--source", "http://127.0.0.1:9") as address:
        assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{40,}", address)
        assert b"Open the demo" in direct.open(address).read()
        with pytest.raises(HTTPError, match="403"):
            direct.open(address.partition("?")[0])
        # Taken only by a server that listens on every address.
        socket.create_server(("127.0.0.2", urlsplit(address).port)).close()
    assert [path.name for path in tmp_path.rglob("*")] == ["tmp"]


def test_a_taken_port_or_a_file_that_is_no_ledger_is_refused(fivestar, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        assert f"port {port} cannot be used" in fivestar("serve", "--port", port).err
    assert "there is no ledger here" in fivestar("serve", "--read-only").err
    (tmp_path / "fivestar.db").write_text("a letter")
    assert "not a fivestar ledger" in fivestar("serve").err
