"""Reads exported files back, as routers would. It shares no code with what wrote them.

Each reader knows a fixed list of statements and refuses any other line. It is given a
file, and perhaps then its rollback.
"""

import json
import re
from typing import NamedTuple

NAME, ADDRESS, PORT = r"([A-Za-z][A-Za-z0-9.-]{0,31})", r"(\d+\.\d+\.\d+\.\d+)", r"([\w/.:-]+)"


class Lsp(NamedTuple):
    destination: str
    paths: list
    """The primary first, each as its hops and its kb/s."""
    protection: str | None


class Bypass(NamedTuple):
    interface: str
    destination: str
    hops: list


class Router:
    """A configuration is a list of statements, each with the words of all the blocks around it."""

    def __init__(self, *texts):
        self.statements = []
        for text in texts:
            assert re.fullmatch(r"[ -~\n]*", text), "only printable ASCII"
            assert "?" not in text
            self.load(text)

    def add(self, statement):
        assert any(re.fullmatch(known, statement) for known in self.KNOWN), statement
        self.statements.append(statement)

    def delete(self, above):
        self.statements = [s for s in self.statements if not f"{s} ".startswith(f"{above} ")]

    def find(self, pattern):
        return [found.groups() for s in self.statements if (found := re.fullmatch(pattern, s))]


class Junos(Router):
    LSP = "protocols mpls label-switched-path"
    BYPASS = rf"protocols rsvp interface {PORT} link-protection bypass {NAME}"
    ISIS = rf"protocols isis interface {PORT} level ([12]) metric (\d+)"
    OSPF = rf"protocols ospf area ([\d.]+) interface {PORT} metric (\d+)"
    KNOWN = (
        rf"protocols mpls path {NAME} {ADDRESS} strict",
        rf"{LSP} {NAME} (to {ADDRESS}|no-cspf|link-protection|node-link-protection)",
        rf"{LSP} {NAME} (primary|secondary) {NAME} bandwidth \d+",
        rf"{LSP} {NAME} secondary {NAME} standby",
        rf"{BYPASS} (to {ADDRESS}|bandwidth 0|no-cspf|path {ADDRESS} strict)",
        ISIS,
        OSPF,
    )

    def load(self, text):
        for line in text.splitlines():
            verb, _, rest = line.partition(" ")
            if verb == "delete":
                assert re.fullmatch(rf"({self.LSP}|protocols mpls path) {NAME}|{self.BYPASS}", rest)
                self.delete(rest)
            elif verb != "#":
                assert verb == "set", line
                self.add(rest)

    def lsps(self):
        for name, destination in self.find(rf"{self.LSP} {NAME} to {ADDRESS}"):
            own, paths = f"{self.LSP} {name}", []
            for role in ("primary", "secondary"):
                for path, bits in self.find(rf"{own} {role} {NAME} bandwidth (\d+)"):
                    assert role == "primary" or f"{own} {role} {path} standby" in self.statements
                    hops = self.find(rf"protocols mpls path {path} {ADDRESS} strict")
                    paths.append(([hop for (hop,) in hops], int(bits) / 1000))
            asked = [kind for (kind,) in self.find(rf"{own} (node|link)(?:-link)?-protection")]
            yield Lsp(destination, paths, *asked or [None])

    def bypasses(self):
        for port, name, destination in self.find(rf"{self.BYPASS} to {ADDRESS}"):
            hops = self.find(rf"{self.BYPASS} path {ADDRESS} strict")
            yield Bypass(port, destination, [hop for *own, hop in hops if own == [port, name]])

    def metrics(self):
        isis = {(port, level): int(metric) for port, level, metric in self.find(self.ISIS)}
        return isis | {(port, area): int(metric) for area, port, metric in self.find(self.OSPF)}


class IosXr(Router):
    """Like the router, it ignores indentation: a line belongs to the innermost mode that has it."""

    TUNNEL = r"interface tunnel-te(\d{1,5})"
    ISIS = rf"router isis core interface {PORT} address-family ipv4 unicast"
    OSPF = rf"router ospf core area ([\d.]+) interface {PORT}"
    MODES = (
        rf"explicit-path name {NAME}",
        TUNNEL,
        rf"mpls traffic-eng( interface {PORT}| attribute-set path-option {NAME})?",
        rf"router isis core( interface {PORT})?",
        ISIS,
        r"router ospf core( area [\d.]+)?",
        OSPF,
    )
    OPTION = (
        rf"path-option (\d) explicit name {NAME}(?: protected-by (\d))?(?: attribute-set {NAME})?"
    )
    KNOWN = (
        rf"explicit-path name {NAME} index \d+ next-address strict ipv4 unicast {ADDRESS}",
        rf"{TUNNEL} (ipv4 unnumbered {PORT}|signalled-name {NAME}|destination {ADDRESS})",
        rf"{TUNNEL} (signalled-bandwidth \d+|fast-reroute( protect node)?|path-protection)",
        rf"{TUNNEL} {OPTION}",
        rf"mpls traffic-eng interface {PORT} backup-path tunnel-te \d+",
        rf"mpls traffic-eng attribute-set path-option {NAME} signalled-bandwidth \d+",
        rf"{ISIS} metric (\d+|maximum) level [12]",
        rf"{OSPF} cost \d+",
    )

    def load(self, text):
        modes = []
        for line in (line.strip() for line in text.splitlines()):
            if line.startswith("!"):
                continue
            words = line.removeprefix("no ")
            while not self._is_any(self.MODES + self.KNOWN, whole := " ".join([*modes, words])):
                assert modes, line
                modes.pop()
            if words != line:
                self.delete(whole)
            elif self._is_any(self.MODES, whole):
                modes.append(words)
            else:
                self.add(whole)

    def _is_any(self, patterns, text):
        return any(re.fullmatch(pattern, text) for pattern in patterns)

    def _tunnels(self):
        for number, destination in self.find(rf"{self.TUNNEL} destination {ADDRESS}"):
            own, paths = f"interface tunnel-te{number}", []
            options = {level: rest for level, *rest in self.find(f"{own} {self.OPTION}")}
            level = min(options)
            while level:
                path, level, attributes = options.pop(level)
                assert not level or f"{own} path-protection" in self.statements
                holder = f"mpls traffic-eng attribute-set path-option {attributes}"
                stated = self.find(rf"{holder if attributes else own} signalled-bandwidth (\d+)")
                assert stated or not attributes
                hops = self.find(rf"explicit-path name {path} index (\d+) .* {ADDRESS}")
                hops.sort(key=lambda hop: int(hop[0]))
                paths.append(([hop for _, hop in hops], int(stated[0][0]) if stated else 0))
            assert not options
            asked = "link" if f"{own} fast-reroute" in self.statements else None
            asked = "node" if f"{own} fast-reroute protect node" in self.statements else asked
            bound = self.find(rf"mpls traffic-eng interface {PORT} backup-path tunnel-te {number}")
            yield Lsp(destination, paths, asked), bound

    def lsps(self):
        return [lsp for lsp, bound in self._tunnels() if not bound]

    def bypasses(self):
        for lsp, bound in self._tunnels():
            for (port,) in bound:
                [(hops, kbps)] = lsp.paths
                assert (kbps, lsp.protection) == (0, None)
                yield Bypass(port, lsp.destination, hops)

    def metrics(self):
        isis = self.find(rf"{self.ISIS} metric (\w+) level (\d)")
        assert all(metric == "maximum" or int(metric) < 2**24 - 1 for _, metric, _ in isis)
        found = {(port, level): 2**24 - 1 if m == "maximum" else int(m) for port, m, level in isis}
        ospf = self.find(rf"{self.OSPF} cost (\d+)")
        return found | {(port, area): int(cost) for area, port, cost in ospf}


class OpenConfig:
    def __init__(self, text, rollback=None):
        [instance] = json.loads(text)["openconfig-network-instance:network-instances"][
            "network-instance"
        ]
        above = instance["mpls"]["lsps"]["constrained-path"]
        paths = above["named-explicit-paths"]["named-explicit-path"]
        self.paths = {
            p["name"]: p["explicit-route-objects"]["explicit-route-object"] for p in paths
        }
        self.tunnels = above["tunnels"]["tunnel"]
        root = f"/network-instances/network-instance[name={instance['name']}]/mpls/lsps"
        self.statements = {
            f"{root}/constrained-path/{kind}s/{kind}[name={entry['name']}]"
            for kind, entries in (("tunnel", self.tunnels), ("named-explicit-path", paths))
            for entry in entries
        } ^ set(json.loads(rollback)["deletes"] if rollback else ())

    def _tunnels(self):
        for tunnel in self.tunnels:
            own = tunnel["p2p-tunnel-attributes"]
            [primary] = own["p2p-primary-path"]["p2p-primary-path"]
            others = own.get("p2p-secondary-paths", {}).get("p2p-secondary-path", [])
            by_name = {other["name"]: other for other in others}
            turns = primary.get("candidate-secondary-paths", {}).get("candidate-secondary-path", [])
            turns = sorted(turns, key=lambda turn: turn["config"]["priority"])
            kbps, paths = int(tunnel["bandwidth"]["config"]["set-bandwidth"]), []
            for path in (primary, *(by_name[turn["secondary-path"]] for turn in turns)):
                hops = sorted(
                    self.paths[path["config"]["explicit-path-name"]], key=lambda h: h["index"]
                )
                assert {hop["config"]["hop-type"] for hop in hops} == {"STRICT"}
                paths.append(([hop["config"]["address"] for hop in hops], kbps))
            style = tunnel["config"]["protection-style-requested"]
            asked = "node" if "NODE" in style else "link" if "LINK" in style else None
            bound = re.findall(r"tied to interface (\S+)\. ", tunnel["config"]["description"])
            yield Lsp(own["config"]["destination"], paths, asked), bound

    def lsps(self):
        return [lsp for lsp, bound in self._tunnels() if not bound]

    def bypasses(self):
        for lsp, bound in self._tunnels():
            yield from (Bypass(port, lsp.destination, lsp.paths[0][0]) for port in bound)


READERS = {"junos": Junos, "iosxr": IosXr, "openconfig": OpenConfig}
