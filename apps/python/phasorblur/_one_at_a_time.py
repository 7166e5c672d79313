"""A guard for objects that have state, and release the GIL."""

import threading


class OneAtATime:
    """Refuses a second thread. Making it wait would only put the rows or frames out of order."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._lock = threading.Lock()

    def __enter__(self) -> None:
        if not self._lock.acquire(blocking=False):
            raise RuntimeError(f"another thread is using the {self._name}")

    def __exit__(self, *_: object) -> None:
        self._lock.release()
