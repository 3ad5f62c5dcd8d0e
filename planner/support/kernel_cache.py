"""Where compiled kernels are kept between runs."""

import hashlib
import shutil
import sys
import time
from contextlib import suppress
from functools import cache
from importlib.metadata import version
from pathlib import Path

from planner.support.files import cache_folder

_PACKAGE = Path(__file__).resolve().parents[1]
KERNEL_FOLDERS = "*/kernels", "*/*/kernels", "scheduling/rules"
_ABANDONED_AFTER_S = 30 * 86400


@cache
def _kernel_folder(is_schedulers: bool) -> Path:
    """A folder named after the kernel sources. No others call the scheduler's, so those have a folder of their own.

    Numba only notices a change in a kernel's own file, not in the files it calls into.
    """
    digest = hashlib.sha256(f"{sys.version} {version('numba')}".encode())
    for source in sorted(source for folders in KERNEL_FOLDERS for source in _PACKAGE.glob(f"{folders}/*.py")):
        if is_schedulers or not source.is_relative_to(_PACKAGE / "scheduling"):
            stat = source.stat()
            digest.update(f"{source} {stat.st_size} {stat.st_mtime_ns}".encode())
    return cache_folder() / "kernels" / digest.hexdigest()[:16]


def kernel_folder_of(module: str) -> Path:
    return _kernel_folder(module.startswith("planner.scheduling"))


def kernels_are_cached(group: str) -> bool:
    return (kernel_folder_of(group) / group).exists()


def mark_kernels_cached(group: str) -> None:
    """Note that a group of kernels is on disk, and clear out those of earlier installs."""
    with suppress(OSError):
        (kernel_folder_of(group) / group).touch()
        for folder in kernel_folder_of(group).parent.iterdir():
            if time.time() - folder.stat().st_mtime > _ABANDONED_AFTER_S:
                shutil.rmtree(folder)
