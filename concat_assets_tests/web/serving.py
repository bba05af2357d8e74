"""The real server on a free loopback port, in a thread."""

import threading
from contextlib import contextmanager

from concat_assets.web.server import create_server, listen, url_of


@contextmanager
def serving(project, **exposure):
    """Gives its URL."""
    server = create_server(project, **exposure)
    with listen("127.0.0.1", 0) as listener:
        thread = threading.Thread(target=server.run, args=([listener],))
        thread.start()
        try:
            yield url_of(listener)
        finally:
            server.should_exit = True
            thread.join()
