"""Reading and writing whole files, with errors a user can act on."""

import io
import os
import secrets
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from platformdirs import user_cache_path

from planner.support.errors import InputError
from planner.support.limits import FILE_MB, MB

_PACKAGE = Path(__file__).resolve().parents[1]
# A wheel holds the resources inside the package; a checkout, beside it.
RESOURCES = _PACKAGE / "resources" if (_PACKAGE / "resources").is_dir() else _PACKAGE.parent / "resources"


def cache_folder() -> Path:
    return Path(os.environ.get("SWATH_PLANNER_CACHE") or user_cache_path("swath-planner", appauthor=False))


def read_bytes(path: Path) -> bytes:
    try:
        with path.open("rb") as stream:
            FILE_MB.require(os.fstat(stream.fileno()).st_size / MB, f"{path} holds")
            content = io.BytesIO()
            while block := stream.read(MB):  # A pipe tells no size.
                FILE_MB.require((content.tell() + content.write(block)) / MB, f"{path} holds")
            return content.getvalue()
    except OSError as fault:
        raise InputError(f"Cannot read {path}: {fault.strerror or fault}.") from fault


@contextmanager
def replacing(path: Path) -> Iterator[BinaryIO]:
    """Write a file so that, whatever fails, it is either the old one or the whole new one."""
    try:
        if path.exists() and not path.is_file():
            # A pipe or device must be written to, never replaced.
            with path.open("wb") as stream:
                yield stream
        else:
            with _via_draft(path.resolve()) as stream:
                yield stream
    except OSError as fault:
        raise InputError(f"Cannot write {path}: {fault.strerror or fault}.") from fault


@contextmanager
def _via_draft(path: Path) -> Iterator[BinaryIO]:
    if path.exists() and not os.access(path, os.W_OK):
        raise PermissionError("the file is read-only")
    draft = path.with_name(f".{path.name[:50]}.{secrets.token_hex(4)}.tmp")
    try:
        with draft.open("xb") as stream:
            yield stream
            stream.flush()
            os.fsync(stream.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        with suppress(OSError):
            draft.unlink()
