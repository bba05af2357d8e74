"""Where the server can be reached, and under which names."""

import ipaddress
import re
import socket
from dataclasses import dataclass

_HOST = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::[0-9]{1,5})?")


@dataclass(frozen=True)
class Exposure:
    address: str
    name: str
    """The host of the URL in the settings, which may be that of a proxy."""
    read_only: bool

    @property
    def is_private(self) -> bool:
        """Only this computer's own users can reach it."""
        return _is_loopback(self.address) and _is_loopback(self.name)

    def answers_to(self, header: str) -> bool:
        """Any other name may be a stranger's, pointed at this server to read it through someone's browser."""
        host = _host_of(header)
        if not host:
            return False
        if _is_loopback(host) or host == self.name:
            return True
        own = (self.address.lower(), socket.gethostname().lower())
        return not _is_loopback(self.address) and (host in own or _address(host) is not None)


def _host_of(authority: str) -> str:
    """Without its port. Empty if it is no host name or address."""
    found = _HOST.fullmatch(authority.lower())
    return (found[1] or found[2]) if found else ""


def _is_loopback(host: str) -> bool:
    address = _address(host)
    return address.is_loopback if address else host == "localhost"


def _address(host: str) -> ipaddress.IPv4Address | ipaddress.IPv6Address | None:
    try:
        return ipaddress.ip_address(host)
    except ValueError:
        return None
