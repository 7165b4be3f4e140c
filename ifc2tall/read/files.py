"""From a path or bytes to the model's own bytes, and what kind of file they are."""

import codecs
import io
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from ifc2tall.common.errors import InputError
from ifc2tall.read import limits

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_HEAD = 1 << 16
_STEP = re.compile(r"(?:\s|/\*.*?\*/)*+ISO-10303-21\s*;", re.DOTALL | re.IGNORECASE)
_XML_ROOT = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)*+<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL
)
_IFCXML_ROOTS = ("iso_10303_28", "ifcxml", "uos")


def sniff(data: bytes) -> str:
    """What a file is, by its first bytes: "step", "ifcxml", "zip", "empty", "unknown", or "xml:" and its root's name.

    The project's own XML model is "xml:building".
    """
    if data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return "zip"
    head = data[:_HEAD].decode(wide_encoding(data) or "latin-1", errors="replace")
    if _STEP.match(head):
        return "step"
    if root := _XML_ROOT.match(head):
        return "ifcxml" if root[1].lower() in _IFCXML_ROOTS else f"xml:{root[1]}"
    return "unknown" if head.strip() or len(data) > _HEAD else "empty"


def wide_encoding(data: bytes) -> str | None:
    """The encoding that a byte-order mark tells, or the zero bytes of UTF-16 without one."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    zeros = "".join("x" if byte else "0" for byte in data[:4])
    return {"x0x0": "utf-16-le", "0x0x": "utf-16-be"}.get(zeros)


def read_file(path: Path, name: str) -> bytes:
    if path.is_dir():
        raise InputError(f"{name} is a folder. Give the IFC file itself.")
    try:
        check_size(path.stat().st_size, name)
        with path.open("rb") as stream:
            return stream.read() if path.is_file() else stream.read(limits.MOST_BYTES + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read: {getattr(error, 'strerror', error)}.") from error


def check_size(size: int, name: str, most: int = 0) -> None:
    most = most or limits.MOST_BYTES
    if size > most:
        raise InputError(
            f"{name} holds {size / 1e6:,.0f} MB, and the limit is {most / 1e6:,.0f} MB. Export the structure alone."
        )


def unzipped(data: bytes, name: str) -> bytes:
    """The one model in an archive, in whatever folder and under whatever name."""
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [entry for entry in archive.infolist() if not entry.is_dir()]
            models = [entry for entry in files if _is_model(archive, entry)]
            if len(models) != 1:
                raise InputError(_not_one_model(name, models, files))
            check_size(models[0].file_size, f"{name}, unpacked,")
            with archive.open(models[0]) as stream:
                return stream.read(models[0].file_size)  # never more than it declares
    except NotImplementedError as error:
        raise InputError(f"{name} is compressed in a way that is not read. Unpack it first.") from error
    except RuntimeError as error:
        raise InputError(f"{name} is protected by a password. Unpack it first.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError) as error:
        raise InputError(f"{name} is a zip archive that is damaged or cut short ({error}). Copy it again.") from error


def _is_model(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bool:
    with archive.open(entry) as stream:
        return sniff(stream.read(_HEAD)) in ("step", "ifcxml")


def _not_one_model(name: str, models: list[zipfile.ZipInfo], files: list[zipfile.ZipInfo]) -> str:
    listed = ", ".join(repr(PurePosixPath(entry.filename).name) for entry in (models or files)[:5])
    if models:
        return f"{name} holds {len(models)} models ({listed}). Unpack it and give the one to analyse."
    return f"{name} is a zip archive with no IFC model in it (it holds {listed or 'nothing'}). Give an IFC export."
