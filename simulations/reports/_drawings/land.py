"""Country outlines at 1:110m: Natural Earth (public domain), as packaged by world-atlas 2.0.2."""

import json
from functools import cache
from importlib.resources import files

import numpy as np
from numpy.typing import NDArray


@cache
def land_outline() -> list[NDArray[np.float64]]:
    """Closed rings of longitude and latitude. One that crosses the date line runs past ±180."""
    topology = json.loads((files(__package__) / "outline/countries-110m.json").read_bytes())
    scale, origin = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(steps, axis=0) * scale + origin for steps in topology["arcs"]]
    rings = []
    for country in topology["objects"]["countries"]["geometries"]:
        polygons = country["arcs"] if country["type"] == "MultiPolygon" else [country["arcs"]]
        # The only holes are other countries.
        for outer, *_ in polygons:
            ring = np.concatenate([arcs[i] if i >= 0 else arcs[~i][::-1] for i in outer])
            ring[:, 0] = np.unwrap(ring[:, 0], period=360)
            rings.append(ring)
    return rings
