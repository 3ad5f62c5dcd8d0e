"""Reading zip files in memory, so that no name in one can lead to another path."""

import io
import zipfile
import zlib
from pathlib import PurePosixPath

from planner.support.errors import InputError

MAX_UNPACKED_BYTES = 1 << 30


def is_zip(content: bytes) -> bool:
    return content.startswith((b"PK\x03\x04", b"PK\x05\x06"))


def unpack(content: bytes) -> dict[str, bytes]:
    """Each member by its name, without what macOS adds."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                raise InputError(f"the zip unpacks to more than the limit of {MAX_UNPACKED_BYTES >> 20} MB")
            return {
                member.filename: archive.read(member)
                for member in archive.infolist()
                if not (member.filename.endswith("/") or PurePosixPath(member.filename).name.startswith("."))
            }
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, RuntimeError, EOFError, OSError, ValueError) as fault:
        raise InputError(f"the zip is damaged or encrypted ({fault})") from None
