"""Tells degrees from positions on a drawing."""

from .._draft import Draft, Point


def settle_coordinates(draft: Draft) -> None:
    """Move what cannot be longitude and latitude to `x_y`."""
    points = [node.lon_lat for node in draft.nodes if node.lon_lat]
    if draft.verbatim or not points:
        return
    # Programs write 0, 0 for every node when they know no better.
    if len(points) > 1 and len(set(points)) == 1:
        for node in draft.nodes:
            node.lon_lat = None
        return
    if stray := next((node for node in draft.nodes if not _is_on_earth(node.lon_lat)), None):
        draft.warn(
            f"{stray.place}: {stray.lon_lat} cannot be a longitude and a latitude, so all "
            "coordinates were read as a drawing."
        )
    elif draft.surely_geographic:
        return
    elif not _looks_drawn(points):
        draft.warn("the coordinates were read as longitude and latitude.")
        return
    else:
        draft.warn("the coordinates look like a grid, so they were read as a drawing.")
    for node in draft.nodes:
        if node.lon_lat:
            # Latitude grows upwards and y downwards.
            node.x_y, node.lon_lat = node.x_y or (node.lon_lat[0], -node.lon_lat[1]), None


def _is_on_earth(point: Point | None) -> bool:
    return point is None or (abs(point[0]) <= 180 and abs(point[1]) <= 90)


def _looks_drawn(points: list[Point]) -> bool:
    """Grids have whole numbers, and layout algorithms fill the unit square."""
    values = [value for point in points for value in point]
    return all(value == int(value) for value in values) or max(map(abs, values)) <= 1
