"""No backup is longer than a limit that the plan records."""

from collections.abc import Iterator
from functools import cache
from math import asin, cos, dist, fsum, radians, sin

from ._document import Document

_EARTH_DIAMETER_KM = 12_742
_ROUNDING = 1 + 1e-9


def check_lengths(document: Document) -> Iterator[str]:
    most_hops, most_km = (document.settings.get(f"max_backup_{unit}") for unit in ("hops", "km"))
    km_of = cache(lambda link: _km_of(document, link))
    for demand in document.carried:
        for backup in demand.backups:
            if most_hops is not None and len(backup) > most_hops:
                yield f"{demand} has a backup of {len(backup)} hops, over the limit of {most_hops}"
            if most_km is None:
                continue
            lengths = [km_of(hop.link) for hop in backup]
            if None in lengths:
                yield f"{demand} has a backup of unknown length, under a limit of {most_km:g} km"
            elif (km := fsum(filter(None, lengths))) > most_km * _ROUNDING:
                yield f"{demand} has a backup of {km:g} km, over the limit of {most_km:g}"


def _km_of(document: Document, name: str) -> float | None:
    """The stated length, or else the arc over the chord between the link's ends."""
    link, points = document.links[name], []
    if link.get("km") is not None:
        return float(link["km"])
    for node in (document.nodes[link["source"]], document.nodes[link["target"]]):
        if node.get("lon") is None or node.get("lat") is None:
            return None
        lon, lat = radians(node["lon"]), radians(node["lat"])
        points.append((cos(lat) * cos(lon), cos(lat) * sin(lon), sin(lat)))
    return _EARTH_DIAMETER_KM * asin(min(1.0, dist(*points) / 2))
