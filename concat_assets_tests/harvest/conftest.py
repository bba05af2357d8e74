import time
from types import SimpleNamespace

import pytest

from concat_assets.harvest import http


@pytest.fixture(autouse=True)
def waits(monkeypatch):
    """The client's waits are noted, not sat out."""
    noted = []
    clock = SimpleNamespace(monotonic=time.monotonic, sleep=lambda seconds: seconds and noted.append(seconds))
    monkeypatch.setattr(http, "time", clock)
    return noted
