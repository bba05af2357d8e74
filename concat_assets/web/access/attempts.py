"""Slows the guessing of passwords."""

import threading
import time

MOST_ATTEMPTS = 10
WINDOW_SECONDS = 300


class Attempts:
    """Counted for each address, so that a stranger cannot lock a cataloguer out from elsewhere."""

    def __init__(self) -> None:
        self._recent: list[tuple[float, str, str]] = []
        self._lock = threading.Lock()

    def allow(self, address: str, name: str) -> bool:
        """Counts an attempt, which stays counted unless it succeeds."""
        now = time.monotonic()
        with self._lock:
            self._recent = [attempt for attempt in self._recent if attempt[0] > now - WINDOW_SECONDS]
            if sum(attempt[1] == address for attempt in self._recent) >= MOST_ATTEMPTS:
                return False
            self._recent.append((now, address, name))
            return True

    def succeeded(self, address: str, name: str) -> None:
        with self._lock:
            self._recent = [attempt for attempt in self._recent if attempt[1:] != (address, name)]
