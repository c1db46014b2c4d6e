"""Files for the browser to save."""

from io import BytesIO
from pathlib import PurePath

from flask import Response, send_file

# Not left to `mimetypes`, which on Windows asks the registry.
TYPES = {
    ".html": "text/html",
    ".xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


def download(content: bytes, name: str) -> Response:
    response = send_file(BytesIO(content), TYPES[PurePath(name).suffix], True, name)
    response.headers["Cache-Control"] = "no-store"
    return response
