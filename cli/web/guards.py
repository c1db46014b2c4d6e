"""Who may ask, from where, and what the browser may do with the answer."""

from hmac import compare_digest

from flask import Flask, Response, abort, request, session

from .site import site

LOOPBACK = "127.0.0.1"
MAX_UPLOAD = 2**30  # bytes in one request; CMS's monthly zip is well under
MAX_FILES = 200

HEADERS = {
    "Content-Security-Policy": "default-src 'none'; script-src 'self'; style-src 'self'; "
    "img-src 'self'; connect-src 'self'; form-action 'self'; base-uri 'none'; "
    "frame-ancestors 'none'",
    "X-Content-Type-Options": "nosniff",
    "X-Frame-Options": "DENY",
    "Referrer-Policy": "same-origin",  # under no-referrer, a form's Origin is "null"
    "Cross-Origin-Opener-Policy": "same-origin",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def guard(app: Flask, port: int) -> None:
    app.config.update(
        MAX_CONTENT_LENGTH=MAX_UPLOAD,
        MAX_FORM_PARTS=MAX_FILES + 5,
        SESSION_COOKIE_NAME=f"fivestar-{port}",  # a browser shares cookies among ports
        SESSION_COOKIE_SAMESITE="Strict",
    )
    app.before_request(_check)
    app.after_request(_with_headers)


def is_admitted() -> bool:
    return bool(session.get("admitted"))


def _check() -> None:
    _check_address()
    if request.endpoint == "static":
        return
    if _same(request.args.get("token", ""), site().token):
        session["admitted"] = True
    if not is_admitted():
        abort(403, "Open the whole address that `fivestar serve` printed. It is new at each start.")
    if request.method not in ("GET", "HEAD"):
        if site().read_only:
            abort(403, "fivestar was started with `--read-only`, so nothing can be changed.")
        if not _same(request.form.get("csrf", ""), site().form_token):
            abort(403, "That form is out of date, and nothing was changed. Load its page again.")


def _check_address() -> None:
    """Another site can point a name of its own at this computer, or send a form here."""
    host, port = request.headers.get("Host", "").lower(), site().port
    ending = "" if port == 80 else f":{port}"
    if host not in (f"{LOOPBACK}{ending}", f"localhost{ending}"):
        abort(403, "These pages answer only at the address that `fivestar serve` printed.")
    if request.headers.get("Origin", f"http://{host}") != f"http://{host}":
        abort(403, "That request came from another site.")


def _same(given: str, secret: str) -> bool:
    return compare_digest(given.encode(errors="replace"), secret.encode())


def _with_headers(response: Response) -> Response:
    response.headers.update(HEADERS)
    response.headers.setdefault("Cache-Control", "no-store")
    return response
