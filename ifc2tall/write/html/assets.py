"""Read the page's templates, styles and scripts, and join them so that they can stand inside it."""

import base64
import hashlib
import posixpath
import re
from functools import cache
from pathlib import Path

from markupsafe import Markup

_IMPORT = re.compile(rb'\nimport \{[^}]*\} from "([^"]+)";')
_STYLE_SHEETS = ("page", "viewer", "figures", "print")


def template(name: str) -> Markup:
    """Return an HTML template. Its `format` method escapes what it is given."""
    return Markup(_read(f"templates/{name}.html").decode())


def styles() -> Markup:
    """Return all the style sheets as one."""
    sheets = [_read(f"styles/{name}.css") for name in _STYLE_SHEETS]
    return Markup(b"\n".join(sheets).decode())


def licences() -> str:
    """Return the licences of the libraries that the page holds."""
    return _read("vendor/LICENSES.txt").decode()


@cache
def script() -> bytes:
    """Return the libraries and the page's own modules as one script, with each module after those that it imports.

    A page cannot import from itself. So `import` and `export` are taken out, and the modules share one scope of names.
    """
    modules: dict[str, bytes] = {}

    def add_module(path: str) -> None:
        if path in modules:
            return
        source = b"\n" + _read(path)
        folder = posixpath.dirname(path)
        for imported in _IMPORT.findall(source):
            add_module(posixpath.normpath(posixpath.join(folder, imported.decode())))
        modules[path] = _IMPORT.sub(b"", source).replace(b"\nexport ", b"\n")

    add_module("scripts/main.js")
    return b"".join([_read("vendor/libraries.min.js"), *modules.values()])


@cache
def security_policy() -> str:
    """Return the Content-Security-Policy that lets the browser run `script` and no other, and fetch nothing."""
    digest = base64.b64encode(hashlib.sha256(script()).digest()).decode()
    return (
        f"default-src 'none'; script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; "
        "base-uri 'none'; form-action 'none'"
    )


def _read(path: str) -> bytes:
    """Read a file of this package without carriage returns, which a browser drops before it checks a script's hash."""
    return (Path(__file__).parent / path).read_bytes().replace(b"\r", b"")
