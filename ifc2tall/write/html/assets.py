"""The page's templates, and its scripts and styles, joined so that they can stand inside it."""

import base64
import hashlib
import posixpath
import re
from functools import cache
from pathlib import Path

from markupsafe import Markup

_IMPORT = re.compile(rb'\nimport \{[^}]*\} from "([^"]+)";')


def template(name: str) -> Markup:
    """Its `format` escapes what it is given."""
    return Markup(_read(f"templates/{name}.html").decode())


def styles() -> Markup:
    return Markup(b"\n".join(_read(f"styles/{name}.css") for name in ("page", "viewer", "figures", "print")).decode())


def licences() -> str:
    return _read("vendor/LICENSES.txt").decode()


@cache
def script() -> bytes:
    """The libraries and our modules. A page cannot import from itself, so the modules share one scope of names."""
    modules: dict[str, bytes] = {}

    def add(path: str) -> None:
        if path not in modules:
            source = b"\n" + _read(path)
            for imported in _IMPORT.findall(source):
                add(posixpath.normpath(posixpath.join(posixpath.dirname(path), imported.decode())))
            modules[path] = _IMPORT.sub(b"", source).replace(b"\nexport ", b"\n")

    add("scripts/main.js")
    return b"".join([_read("vendor/libraries.min.js"), *modules.values()])


@cache
def security_policy() -> str:
    """Lets the browser run that script and no other, and fetch nothing."""
    digest = base64.b64encode(hashlib.sha256(script()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )


def _read(path: str) -> bytes:
    """Without any carriage returns from Windows, which a browser drops before it checks the script's hash."""
    return (Path(__file__).parent / path).read_bytes().replace(b"\r", b"")
