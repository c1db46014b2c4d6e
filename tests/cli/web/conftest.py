import html
import re
import shutil
import time

import pytest
from jinja2 import FileSystemBytecodeCache

from fivestar.cli.examples.demo.ledger import demo_ledger
from fivestar.cli.web.app import create_app
from fivestar.cli.web.site import Site
from fivestar.ledger import Ledger
from support.releases import homes, release

PORT = 8555


class Visitor:
    """A browser without the browser. The source of releases is a port that nothing listens on."""

    def __init__(self, ledger, scratch, compiled, source="http://127.0.0.1:9", **options):
        scratch.mkdir(exist_ok=True)
        self.ledger, self.site = ledger, Site(ledger, scratch, PORT, source=source, **options)
        self.app = create_app(self.site)
        self.app.config.update(SERVER_NAME=f"127.0.0.1:{PORT}", TESTING=True)
        self.app.jinja_env.bytecode_cache = compiled
        self.client = self.app.test_client()
        self.client.get("/data", query_string={"token": self.site.token})

    def get(self, path, **query):
        return _read(self.client.get(path, query_string=query, follow_redirects=True))

    def post(self, path, **fields):
        fields = {"csrf": self.site.form_token, **fields}
        return _read(self.client.post(path, data=fields, follow_redirects=True))

    def finish(self, path, **fields):
        """Start some work, and give the page that tells of its end."""
        self.post(path, **fields)
        while self.site.jobs.busy:
            time.sleep(0.02)
        return self.get("/progress")

    def store(self, path, **fields):
        return self.post(path, step="store", head=self.ledger.head(), **fields)


def _read(response):
    """With `words`: what a reader sees of the page's main part."""
    if response.mimetype == "text/html":
        main = response.text.partition("<main")[2].partition(">")[2].partition("</main>")[0]
        main = re.sub(r'<span class="stars[^>]*aria-label="(.*?)">', r"[\1]", main)
        response.words = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", main)).split())
    return response


@pytest.fixture(scope="session")
def compiled(tmp_path_factory):
    """Compiling the templates would be most of each test."""
    return FileSystemBytecodeCache(str(tmp_path_factory.mktemp("templates")))


@pytest.fixture
def visit(tmp_path, compiled):
    return lambda ledger, **options: Visitor(ledger, tmp_path / "scratch", compiled, **options)


@pytest.fixture
def ledger(tmp_path):
    return Ledger(tmp_path / "fivestar.db")


@pytest.fixture
def small(visit, ledger, tmp_path):
    """Six homes in January 2026. Home 53500n has n citations at D on each standard survey."""
    ledger.ingest(release(tmp_path, "2026-01", homes()))
    return visit(ledger)


@pytest.fixture(scope="session")
def demo_file(tmp_path_factory):
    return demo_ledger(tmp_path_factory.mktemp("demo") / "demo.db").path


@pytest.fixture
def demo(visit, ledger, demo_file):
    shutil.copy(demo_file, ledger.path)
    return visit(ledger)
