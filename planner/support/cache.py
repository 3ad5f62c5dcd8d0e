"""Results kept by the inputs they depend on."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, Protocol, TypeVar


class _Sized(Protocol):
    @property
    def nbytes(self) -> int: ...


_Result = TypeVar("_Result", bound=_Sized)
_ENTRY_OVERHEAD_BYTES = 4096


class Cache:
    """Keeps the most recently used results that fit a memory budget. Safe across threads."""

    def __init__(self, budget_bytes: int = 0) -> None:
        self._free_bytes = budget_bytes
        self._entries: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()

    def __contains__(self, key: Hashable) -> bool:
        return key in self._entries

    def get(self, key: Hashable, compute: Callable[[], _Result]) -> _Result:
        with self._lock:
            if key in self._entries:
                self._entries.move_to_end(key)
                return self._entries[key]
        result = compute()
        with self._lock:
            if key not in self._entries:
                self._entries[key] = result
                self._free_bytes -= result.nbytes + _ENTRY_OVERHEAD_BYTES
            while self._free_bytes < 0:
                self._free_bytes += self._entries.popitem(last=False)[1].nbytes + _ENTRY_OVERHEAD_BYTES
        return result
