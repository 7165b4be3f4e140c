"""Reads a model's bytes from a file or a zip archive, and detects their format and encoding."""

import codecs
import io
import re
import zipfile
import zlib
from pathlib import Path, PurePosixPath

from ifc2tall.common.errors import InputError
from ifc2tall.read import limits

_BYTE_ORDER_MARKS = (  # UTF-32 comes first, because its little-endian mark starts with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_ZIP_SIGNATURES = (b"PK\x03\x04", b"PK\x05\x06")  # the second is that of an empty archive
_HEAD_BYTES = 1 << 16  # how much of a file is examined to detect its format
_STEP_START = re.compile(r"(?:\s|/\*.*?\*/)*+ISO-10303-21\s*;", re.DOTALL | re.IGNORECASE)
# Captures the name of the root element, after any declarations and comments and without its namespace prefix.
_XML_ROOT = re.compile(
    r"(?:\s|<\?.*?\?>|<!--.*?-->|<!DOCTYPE(?:[^\[>]|\[.*?\])*+>)*+<(?:[\w.-]+:)?([\w.-]+)", re.DOTALL
)
_IFCXML_ROOTS = ("iso_10303_28", "ifcxml", "uos")


def detect_format(data: bytes) -> str:
    """Detect the format of a file from its first bytes.

    Returns:
        "step", "ifcxml", "zip", "empty" or "unknown", or for other XML, "xml:" and the name of the root element.
        The XML model of ifc2tall is "xml:building".
    """
    if data.startswith(_ZIP_SIGNATURES):
        return "zip"
    encoding = unicode_encoding(data) or "latin-1"
    head = data[:_HEAD_BYTES].decode(encoding, errors="replace")
    if _STEP_START.match(head):
        return "step"
    if root := _XML_ROOT.match(head):
        return "ifcxml" if root[1].lower() in _IFCXML_ROOTS else f"xml:{root[1]}"
    if head.strip() or len(data) > _HEAD_BYTES:
        return "unknown"
    return "empty"


def unicode_encoding(data: bytes) -> str | None:
    """Return the encoding shown by a byte-order mark or by the zero bytes of UTF-16, or None if there is neither."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    is_zero = [byte == 0 for byte in data[:4]]
    if is_zero == [False, True, False, True]:
        return "utf-16-le"
    if is_zero == [True, False, True, False]:
        return "utf-16-be"
    return None


def read_file(path: Path, name: str) -> bytes:
    """Return the bytes of a file or a pipe.

    Args:
        path: The file to read.
        name: What messages call the file.

    Raises:
        InputError: If the path is a folder, or the file is missing, unreadable or too large.
    """
    if path.is_dir():
        raise InputError(f"{name} is a folder. Give the IFC file itself.")
    try:
        check_size(path.stat().st_size, name)
        with path.open("rb") as stream:
            if path.is_file():
                return stream.read()
            return stream.read(limits.MAX_FILE_BYTES + 1)  # a pipe states no size, and may never end
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check its name and folder.") from None
    except (OSError, ValueError) as error:
        raise InputError(f"{name} cannot be read: {getattr(error, 'strerror', error)}.") from error


def check_size(size: int, name: str, limit: int = 0) -> None:
    """Raise InputError if a size in bytes exceeds the limit, which is `limits.MAX_FILE_BYTES` by default."""
    limit = limit or limits.MAX_FILE_BYTES
    if size > limit:
        raise InputError(
            f"{name} holds {size / 1e6:,.0f} MB, and the limit is {limit / 1e6:,.0f} MB. Export the structure alone."
        )


def unzip_model(data: bytes, name: str) -> bytes:
    """Return the one IFC model in a zip archive, whatever its name and folder.

    Raises:
        InputError: If the archive cannot be unpacked, or does not hold exactly one model.
    """
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            files = [entry for entry in archive.infolist() if not entry.is_dir()]
            models = [entry for entry in files if _is_model(archive, entry)]
            if len(models) != 1:
                raise InputError(_model_count_message(name, models, files))
            model = models[0]
            check_size(model.file_size, f"{name}, unpacked,")
            with archive.open(model) as stream:
                return stream.read(model.file_size)  # never more than the archive declares
    except NotImplementedError as error:
        raise InputError(f"{name} is compressed in a way that is not read. Unpack it first.") from error
    except RuntimeError as error:
        raise InputError(f"{name} is protected by a password. Unpack it first.") from error
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, ValueError) as error:
        raise InputError(f"{name} is a zip archive that is damaged or cut short ({error}). Copy it again.") from error


def _is_model(archive: zipfile.ZipFile, entry: zipfile.ZipInfo) -> bool:
    """Return whether an entry of an archive is an IFC model, judging by its content."""
    with archive.open(entry) as stream:
        return detect_format(stream.read(_HEAD_BYTES)) in ("step", "ifcxml")


def _model_count_message(name: str, models: list[zipfile.ZipInfo], files: list[zipfile.ZipInfo]) -> str:
    """Return the error message for an archive that holds no model, or several."""
    examples = (models or files)[:5]
    listed = ", ".join(repr(PurePosixPath(entry.filename).name) for entry in examples)
    if models:
        return f"{name} holds {len(models)} models ({listed}). Unpack it and give the one to analyse."
    return f"{name} is a zip archive with no IFC model in it (it holds {listed or 'nothing'}). Give an IFC export."
