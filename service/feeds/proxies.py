"""Which proxy the environment names for an address. httpx's own choice knows no networks in NO_PROXY."""

import ipaddress
from urllib.request import getproxies

import httpx

_USUAL_PORTS = {"http": 80, "https": 443}


def proxy_for(url: httpx.URL) -> tuple[str, str] | None:
    """The variable's name, and its address."""
    proxies = getproxies()
    scheme = next((each for each in (url.scheme, "all") if proxies.get(each)), None)
    if scheme is None or any(_exempts(entry, url) for entry in proxies.get("no", "").replace(",", " ").split()):
        return None
    address = proxies[scheme].strip()
    return f"{scheme.upper()}_PROXY", address if "://" in address else f"http://{address}"


def _exempts(entry: str, url: httpx.URL) -> bool:
    """An entry is *, an address, a network, or a domain with those below it. It may have a scheme and a port."""
    scheme, _, entry = entry.lower().rpartition("://")
    entry = entry.rstrip("/")
    host, _, port = entry.rpartition(":")
    if not (port.isdecimal() and (":" not in host or host.endswith("]"))):
        host, port = entry, ""
    if scheme not in ("", "all", url.scheme) or port not in ("", str(url.port or _USUAL_PORTS.get(url.scheme))):
        return False
    try:
        network = ipaddress.ip_network(host.replace("[", "").replace("]", ""), strict=False)
        return ipaddress.ip_address(url.host) in network
    except ValueError:  # one of them is a name, and names are not looked up for this
        return host == "*" or f".{url.host.rstrip('.')}".endswith(f".{host.strip('*.')}")
