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
    """For each link, the shares of its length at which primary, dedicated and shared end."""
    return the_map(page, side).evaluate("({map}) => map.bars")


def painted(page, colour, side=0):
    """How many pixels of the bars have one of the four colours."""
    return the_map(page, side).evaluate(
        """async (box, colour) => {
            await new Promise(requestAnimationFrame);
            const code = getComputedStyle(box).getPropertyValue(`--${colour}`);
            const wanted = parseInt(code.slice(1), 16);
            const {width, height} = box.querySelector(".bars");
            const copy = new OffscreenCanvas(width, height).getContext("2d");
            copy.drawImage(box.querySelector(".bars"), 0, 0);
            const pixels = new DataView(copy.getImageData(0, 0, width, height).data.buffer);
            let count = 0;
            for (let at = 0; at < pixels.byteLength; at += 4) {
                count += pixels.getUint32(at) >>> 8 === wanted;
            }
            return count;
        }""",
        colour,
    )


def download(page, press):
    with page.expect_download() as started:
        press.click()
    return Path(started.value.path()).read_bytes()
