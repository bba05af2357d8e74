"""Listening on a port."""

import socket
from urllib.parse import urlsplit

import uvicorn

from concat_assets.errors import ConcatError, UsageError
from concat_assets.project import Project
from concat_assets.web.access.accounts import Accounts
from concat_assets.web.access.exposure import Exposure
from concat_assets.web.app import create_app


def listen(address: str, port: int) -> socket.socket:
    """Port 0 is any free one."""
    try:
        listener = socket.create_server(
            (address, port), family=socket.AF_INET6 if ":" in address else socket.AF_INET
        )
    except OSError as error:
        raise ConcatError(
            f"Cannot listen on port {port} of {address}: {error.strerror}. --port and --host name another."
        ) from error
    # Connections inherit this. Without it each reply's body waits 40 ms for its headers to be acknowledged.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


def url_of(listener: socket.socket) -> str:
    address, port = listener.getsockname()[:2]
    return f"http://[{address}]:{port}" if ":" in address else f"http://{address}:{port}"


def create_server(project: Project, address: str = "127.0.0.1", read_only: bool = False) -> uvicorn.Server:
    exposure = Exposure(address, urlsplit(str(project.settings.web.url)).hostname or "", read_only)
    if not (Accounts(project.store.folder).names() or exposure.is_private or read_only):
        raise UsageError(
            "Other computers can reach this server, so deciding needs an account, and there is none. "
            "Make one with `concat account set NAME`, or serve readers only with --read-only."
        )
    if project.store.snapshot_path.exists():
        # Opening it refuses a newer format now, rather than at the first request.
        with project.store.snapshot():
            pass
    app = create_app(project, exposure)
    return uvicorn.Server(uvicorn.Config(app, log_level="warning", ws="none", timeout_graceful_shutdown=5))
