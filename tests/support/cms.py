"""A stand-in for CMS's site, with the quirks that its clients have noted."""

import io
import json
import zipfile

from fivestar.events.submissions import days_of
from support.releases import release

LIST = "/provider-data/api/1/archive/aggregate/theme/nursing-homes"
FILES = "/provider-data/sites/default/files/dataset-archives"
PBJ = "Payroll Based Journal Daily Nurse Staffing"
JOBS = ("RNDON", "RNadmin", "RN", "LPNadmin", "LPN", "CNA", "NAtrn", "MedAide")


def zipped(files):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return data.getvalue()


def tables(folder, month, listed):
    """A release's files, by name."""
    written = release(folder, month, listed, f"tables-{len(list(folder.glob('tables-*')))}")
    return {path.name: path.read_bytes() for path in written.iterdir()}


def daily_rows(ccn, quarter, lower=False):
    """50 residents, and 8 + 7.5 + 24.5 RN hours a day: 0.8 a resident."""
    hours = dict(zip(JOBS, (8, 7.5, 24.5, 0, 40, 120, 0, 0), strict=True))
    rows = [
        {"PROVNUM": ccn, "WorkDate": f"{day:%Y%m%d}", "MDScensus": "50"}
        | {f"Hrs_{job}": str(worked) for job, worked in hours.items()}
        for day in days_of(quarter)
    ]
    return [{t.lower() if lower else t: cell for t, cell in row.items()} for row in rows]


class Cms:
    """Fills a loopback `Site`. Lists are newest first, sizes are wrong, and folders vary."""

    def __init__(self, site, folder):
        self.site, self.url, self.folder, self.entries = site, site.url, folder, []
        site.pages[LIST] = lambda _: {
            "data": [entry | {"url": site.url + entry["url"]} for entry in self.entries]
        }
        site.pages[f"{LIST}/relative"] = lambda _: {"data": self.entries}
        self._forms = []
        site.pages["/data.json"] = {
            "dataset": [
                {"title": "Payroll Based Journal Daily Non-Nurse Staffing", "distribution": []},
                {"title": PBJ, "distribution": self._forms},
            ]
        }

    def publish(self, day, files, kind="theme"):
        """Serve a zip, and keep it in `folder` too, as a download by hand would be."""
        if day >= "2026-07":
            files = {f"4pq5-n9py_{day}_{name}": data for name, data in files.items()}
            files |= {"manifest.json": json.dumps([{"type": "dataset"}]), "__MACOSX/._a": "\0"}
        odd = len(self.entries) % 2
        name = f"nursing-homes_{day}.zip"
        path = f"{FILES}/{'unknown-type' if odd else 'theme/nursing-homes'}/{name}"
        self.site.pages[path] = data = zipped(files)
        (self.folder / name).write_bytes(data)
        about = {"id": 1, "size": "622000000"} if odd else {"nid": "1", "size": 7}
        self.entries.insert(0, {"name": name, "type": kind, "url": path, "date": day, **about})
        return path

    def downloads(self):
        """The dates of the zips that have been asked for, in order."""
        asked = [path for method, path, _ in self.site.requests if method == "GET"]
        return [path[-14:-4] for path in asked if path.endswith(".zip")]

    def publish_daily(self, quarter, rows):
        path, first = f"/data-api/v1/dataset/{quarter}/data", days_of(quarter)[0]

        def page(query):  # a filter on a column that is not there is taken to select everything
            tests = {key[7:-1]: value for key, value in query.items() if key.startswith("filter[")}
            kept = [r for r in rows if all(r.get(t, value) == value for t, value in tests.items())]
            return kept[int(query["offset"]) :][: int(query["size"])]

        self.site.pages[path] = page
        title = f"{PBJ} : {first}"
        self._forms[:0] = [
            {"title": title, "downloadURL": f"{self.url}/whole.csv"},
            {"title": title, "accessURL": self.url + path},
        ]
