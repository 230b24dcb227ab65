"""Which hosts a request may make the server contact."""

import ipaddress
import socket
from collections.abc import Sequence

from isolume.core.errors import AccessDeniedError, UnreadableProductError


def is_public_address(address: str) -> bool:
    """False for private, loopback, link-local, multicast and reserved addresses."""
    parsed = ipaddress.ip_address(address.partition("%")[0])
    if isinstance(parsed, ipaddress.IPv6Address):
        parsed = parsed.ipv4_mapped or parsed.sixtofour or parsed
    return parsed.is_global and not parsed.is_multicast and not parsed.is_reserved


def check_host(host: str, port: int, allowed: Sequence[str]) -> None:
    """Refuse a host with any address that is not public, unless `allowed` has it as HOST or HOST:PORT."""
    names = {entry.lower().replace("[", "").replace("]", "") for entry in allowed}
    if host.lower() in names or f"{host.lower()}:{port}" in names:
        return
    try:
        addresses = [str(entry[4][0]) for entry in socket.getaddrinfo(host, port, type=socket.SOCK_STREAM)]
    except (OSError, UnicodeError):
        raise UnreadableProductError(f"the host {host} was not found.") from None
    if not all(is_public_address(address) for address in addresses):
        raise AccessDeniedError(
            f"{host} is a private, loopback or link-local address. The operator can permit it with --allow-host."
        )
