"""Pointing at things on the Cytoscape canvas, and reading what it draws."""

from pathlib import Path


def the_map(page, side=0):
    box = page.locator(".map").nth(side)
    box.locator(".graph canvas").first.wait_for()
    return box


def spot(page, kind, name, side=0):
    """Where a link or node is within its map."""
    return the_map(page, side).evaluate(
        """({map}, [kind, name]) => {
            const drawn = map[kind + "s"][map.data[kind + "s"].findIndex(({id}) => id === name)];
            return kind === "node" ? drawn.renderedPosition() : drawn.renderedMidpoint();
        }""",
        [kind, name],
    )


def click(page, kind, name, side=0):
    the_map(page, side).click(position=spot(page, kind, name, side))


def drag(page, start, right, down):
    the_map(page).hover(position=start)
    box = the_map(page).bounding_box()
    page.mouse.down()
    page.mouse.move(box["x"] + start["x"] + right, box["y"] + start["y"] + down, steps=6)
    page.mouse.up()


def marked(page, name, side=0):
    """The ids of the nodes and links that have a style class."""
    return the_map(page, side).evaluate(
        """({map}, name) => map.graph.elements("." + name).map(
            (drawn) => map.data[drawn.isNode() ? "nodes" : "links"][drawn.data("at")].id)""",
        name,
    )


def bars(page, side=0):
    """For each link, the percentages at which primary, dedicated and shared end."""
    return the_map(page, side).evaluate(
        """({map}) => map.links.map((link) => link.style("line-gradient-stop-positions")
            .split(" ").map(parseFloat).filter((_, at) => at % 2 && at < 7))"""
    )


def download(page, press):
    with page.expect_download() as started:
        press.click()
    return Path(started.value.path()).read_bytes()
