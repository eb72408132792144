"""A network of real routers: FRR in network namespaces that are joined only to each other.

    with Lab(network, protection="ti-lfa") as lab:
        lab.next_hops("a")["b"]          # [Hop(link="a-b", neighbour="b", ...)]
        lab.backups("a")["b"]            # [Hop(link="a-c", segments=("node:d",), ...)]
        lab.vtysh("a", "show isis database detail")

FRR 8.4 can be trusted for primary next hops, and for IS-IS link protection on point-to-point links
with symmetric metrics. It gives a route with equal-cost next hops no backup.
"""

import json
import os
import re
import secrets
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import ExitStack
from ipaddress import IPv4Address
from pathlib import Path
from typing import NamedTuple

from ..services import eventually, lacking, program

DAEMONS = Path("/usr/lib/frr")
OSPF_STATE = Path("/var/run/frr/ospfd-gr.json")
FIRST_NODE_LABEL = 16000
BITS = {"bit/s": 1, "kbit/s": 1e3, "Mbit/s": 1e6, "Gbit/s": 1e9, "Tbit/s": 1e12}
# Longer than FRR waits before it makes an LSP and then runs SPF, as they are configured here.
QUIET_SECONDS = 2.5


class Port(NamedTuple):
    """A router's end of a link."""

    interface: str
    address: str
    link: str
    metric: int
    bits_per_second: float
    on_lan: bool


class Hop(NamedTuple):
    """`segments` start at `neighbour`, and leave out the destination's own."""

    link: str
    neighbour: str
    labels: tuple[int, ...] = ()
    segments: tuple[str, ...] = ()


class Lab:
    """Runs `network` under `protocol` ("isis" or "ospf"), with "lfa", "ti-lfa" or no `protection`.

    Metrics must be whole numbers. Capacities in a unit that is no bit rate are taken as Gbit/s.
    `ports[router][link id]`, `router_ids[router]`, `sids[router]` and `hostnames[router]` say what
    the lab gave each router.
    """

    def __init__(self, network, protocol="isis", protection=None):
        assert protocol == "isis" or (protocol, protection) == ("ospf", None)
        self.network, self.protocol, self.protection = network, protocol, protection
        self.routers = [node.id for node in network.nodes if not node.lan]
        self.sids = {router: number for number, router in enumerate(self.routers, start=1)}
        self.router_ids = {r: str(IPv4Address("10.255.0.0") + n) for r, n in self.sids.items()}
        usable = all(re.fullmatch(r"[A-Za-z0-9][\w-]{0,13}", r, re.ASCII) for r in self.routers)
        self.hostnames = {r: r if usable else f"r{n}" for r, n in self.sids.items()}
        self.ports = self._number_ports()
        self._at_address = {
            port.address: (router, port)
            for router, ports in self.ports.items()
            for port in ports.values()
        }
        self._prefix = f"netprotect-{os.getpid()}-{secrets.token_hex(3)}"
        self._processes = []

    def __enter__(self):
        for name in ("ip", "vtysh"):
            program(name)
        if not (DAEMONS / "zebra").exists():
            lacking("FRR")
        with ExitStack() as stack:
            self._folder = Path(tempfile.mkdtemp(prefix="netprotect-lab-"))
            stack.callback(shutil.rmtree, self._folder)
            self._folder.chmod(0o755)
            self._make_namespaces(stack)
            self._wire()
            if self.protocol == "ospf" and not OSPF_STATE.exists():
                stack.callback(OSPF_STATE.unlink, missing_ok=True)
            stack.callback(self._stop_daemons)
            for daemon in ("zebra", f"{self.protocol}d"):
                self._start(daemon)
            if self.protocol == "isis":
                self._repeat_link_parameters()
            self.converge()
            self._cleanup = stack.pop_all()
        return self

    def __exit__(self, *_):
        self._cleanup.close()

    def vtysh(self, router, *commands):
        """What the router prints. A command that it refuses is an error."""
        folder = str(self._home(router))
        arguments = [word for command in commands for word in ("-c", command)]
        return _run("vtysh", "--vty_socket", folder, "--config_dir", folder, *arguments)

    def configure(self, router, text):
        """Apply lines of configuration. Call `converge` when all routers have theirs."""
        lines = [line for line in text.splitlines() if line.strip()]
        self.vtysh(router, "configure terminal", *lines)

    def load(self, router, text):
        """Like `configure`, but from a file, as `vtysh -f` reads one."""
        home = self._home(router)
        (home / "change.conf").write_text(text)
        places = ("--vty_socket", str(home), "--config_dir", str(home))
        _run("vtysh", *places, "-f", str(home / "change.conf"))

    def converge(self, seconds=180):
        """Wait until every adjacency is up, and no database or route has changed for a while."""
        deadline = time.monotonic() + seconds
        last, since = None, 0
        while time.monotonic() < deadline:
            self._check_daemons()
            state = self._state()
            if state is None or state != last:
                last, since = state, time.monotonic()
            elif time.monotonic() - since > QUIET_SECONDS:
                return
            time.sleep(0.4)
        raise AssertionError(f"the lab did not converge within {seconds} s")

    def next_hops(self, router):
        """The primary hops to each other router that it can reach."""
        if self.protocol == "isis":
            return self._isis_routes(router, "show isis route")
        table = json.loads(self._ask(router, "show ip ospf route json"))
        return {
            destination: sorted(self._hop(router, hop["ip"]) for hop in route["nexthops"])
            for destination, address in self.router_ids.items()
            if destination != router and (route := table.get(f"{address}/32"))
        }

    def backups(self, router):
        """The repair hops to each router for which it has any."""
        return self._isis_routes(router, "show isis route backup")

    def _number_ports(self):
        ports = {router: {} for router in self.routers}
        lans = {node.id: 0 for node in self.network.nodes if node.lan}
        bits = BITS.get(self.network.unit, 1e9)
        for index, link in enumerate(self.network.links):
            ends = (link.source, link.target)
            lan = next((end for end in ends if end in lans), None)
            for side, router in enumerate(ends):
                if router == lan:
                    continue
                if lan is None:
                    address = IPv4Address("10.1.0.1") + 4 * index + side
                else:
                    lans[lan] += 1
                    address = IPv4Address("10.128.0.0") + 256 * list(lans).index(lan) + lans[lan]
                metric = link.metrics[side]
                assert metric == int(metric), f"{link.id}: routers take whole metrics"
                ports[router][link.id] = Port(
                    f"e{len(ports[router])}",
                    str(address),
                    link.id,
                    int(metric),
                    link.capacities[side] * bits,
                    on_lan=lan is not None,
                )
        return ports

    def _namespace(self, node):
        return f"{self._prefix}-{self.network.node_index[node]}"

    def _home(self, router):
        return self._folder / str(self.sids[router])

    def _make_namespaces(self, stack):
        for node in self.network.node_index:
            name = self._namespace(node)
            if subprocess.run(["ip", "netns", "add", name], capture_output=True).returncode:
                lacking("the privilege to make network namespaces")
            stack.callback(_run, "ip", "netns", "delete", name)

    def _wire(self):
        """Both ends of a pair are made inside the lab, so the host never has an interface."""
        pairs = []
        inside = {
            node: ["link add lan type bridge", "link set lan up"]
            if node not in self.ports
            else ["link set lo up", f"address add {self.router_ids[node]}/32 dev lo"]
            for node in self.network.node_index
        }
        for index, link in enumerate(self.network.links):
            ends = []
            for node in (link.source, link.target):
                if node in self.ports:
                    port = self.ports[node][link.id]
                    name, length = port.interface, 24 if port.on_lan else 30
                    inside[node].append(f"address add {port.address}/{length} dev {name}")
                else:
                    name = f"member{index}"
                    inside[node].append(f"link set {name} master lan")
                inside[node].append(f"link set {name} up")
                ends.append(f"name {name} netns {self._namespace(node)}")
            pairs.append(f"link add {ends[0]} type veth peer {ends[1]}")
        first = self.network.nodes[0].id
        for node, lines in [(first, pairs), *inside.items()]:
            _run("ip", "-netns", self._namespace(node), "-batch", "-", text="\n".join(lines) + "\n")

    def _start(self, daemon):
        write = {"zebra": self._zebra, "isisd": self._isisd, "ospfd": self._ospfd}[daemon]
        for router in self.routers:
            home = self._home(router)
            home.mkdir(exist_ok=True)
            shutil.chown(home, "frr", "frr")
            (home / "vtysh.conf").touch()
            lines = [f"hostname {self.hostnames[router]}", *write(router), ""]
            (home / f"{daemon}.conf").write_text("\n".join(lines))
            command = [
                *("ip", "netns", "exec", self._namespace(router), DAEMONS / daemon),
                *("-f", home / f"{daemon}.conf", "-i", home / f"{daemon}.pid"),
                *("-z", home / "zserv.api", "--vty_socket", home, "-P", "0"),
                *("--log", "stdout", "--log-level", "warnings"),
            ]
            with (home / f"{daemon}.log").open("w") as log:
                process = subprocess.Popen(command, stdout=log, stderr=log)
            self._processes.append((router, daemon, process))
        # A daemon that finds no zebra waits long before it tries again.
        deadline = time.monotonic() + 120
        while not all((self._home(router) / f"{daemon}.vty").exists() for router in self.routers):
            self._check_daemons()
            assert time.monotonic() < deadline, f"{daemon} did not start"
            time.sleep(0.05)

    def _repeat_link_parameters(self):
        """From its start, isisd races zebra and leaves some links without their TE fields."""
        eventually(lambda: self._check_daemons() or self._state())
        for router in self.routers:
            self.configure(router, "\n".join(self._zebra(router)))

    def _check_daemons(self):
        for router, daemon, process in self._processes:
            if process.poll() is not None:
                log = (self._home(router) / f"{daemon}.log").read_text()
                raise AssertionError(f"{daemon} of {router} has stopped:\n{log[-3000:]}")

    def _stop_daemons(self):
        for _, _, process in self._processes:
            process.kill()
        for _, daemon, process in self._processes:
            process.wait()
            # FRR keeps a folder there for each process, and a killed one leaves it behind.
            shutil.rmtree(f"/var/tmp/frr/{daemon}.{process.pid}", ignore_errors=True)

    def _zebra(self, router):
        for port in self.ports[router].values():
            rate = port.bits_per_second / 8
            yield from (f"interface {port.interface}", " link-params", "  enable")
            # FRR ignores a maximum that is not above all that is reservable at the time.
            yield from (f"  unrsv-bw {priority} 0" for priority in range(8))
            yield from ("  max-rsv-bw 0", f"  max-bw {rate:g}")
            link = self.network.links[self.network.link_index[port.link]]
            reservable = rate * (1 if link.reservable is None else link.reservable)
            yield from (f"  unrsv-bw {priority} {reservable:g}" for priority in range(8))
            yield f"  max-rsv-bw {reservable:g}"
            if link.delay_ms:
                yield f"  delay {round(link.delay_ms * 1000)}"
            yield from (" exit-link-params", "exit")

    def _isisd(self, router):
        number, address = self.sids[router], self.router_ids[router]
        yield from ("router isis 1", " is-type level-2-only", " lsp-gen-interval 1")
        yield from (" spf-interval 1", f" net 49.0001.0000.0000.{number:04}.00")
        yield from (" mpls-te on", f" mpls-te router-address {address}", " segment-routing on")
        yield " segment-routing node-msd 16"
        yield f" segment-routing prefix {address}/32 index {number}"
        if self.network.nodes[self.network.node_index[router]].overload:
            yield " set-overload-bit"
        yield from ("exit", "interface lo", " ip router isis 1", " isis passive", "exit")
        for port in self.ports[router].values():
            yield from (f"interface {port.interface}", " ip router isis 1")
            yield from (" isis hello-interval 1", " isis hello-multiplier 60")
            yield from (" isis csnp-interval 2", f" isis metric {port.metric}")
            if not port.on_lan:
                yield " isis network point-to-point"
            if self.protection:
                yield f" isis fast-reroute {self.protection}"
            yield "exit"

    def _ospfd(self, router):
        address = self.router_ids[router]
        for port in self.ports[router].values():
            yield from (f"interface {port.interface}", f" ip ospf cost {port.metric}")
            yield from (" ip ospf hello-interval 1", " ip ospf retransmit-interval 3")
            # On a LAN, the election waits for as long as the dead interval.
            yield f" ip ospf dead-interval {8 if port.on_lan else 60}"
            if not port.on_lan:
                yield " ip ospf network point-to-point"
            yield "exit"
        yield from ("router ospf", f" ospf router-id {address}", " network 10.0.0.0/8 area 0")
        yield from (" timers throttle spf 0 100 500", " timers throttle lsa all 0")
        yield from (" timers lsa min-arrival 0", " capability opaque", " mpls-te on")
        yield f" mpls-te router-address {address}"
        if self.network.nodes[self.network.node_index[router]].overload:
            yield " max-metric router-lsa administrative"
        yield "exit"

    def _ask(self, router, command):
        """Ask the routing daemon on vtysh's socket, as starting vtysh is too slow for polling."""
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(60)
            connection.connect(str(self._home(router) / f"{self.protocol}d.vty"))
            connection.sendall(command.encode() + b"\0")
            answer = b""
            while answer[-4:-1] != b"\0\0\0":
                received = connection.recv(1 << 16)
                assert received, f"{router} hung up on {command!r}"
                answer += received
        return answer[:-4].decode()

    def _state(self):
        """What must stay the same in a converged lab, or None while adjacencies are missing."""
        state = []
        for router in self.routers:
            if self.protocol == "isis":
                up = len(re.findall(r"\sUp\s", self._ask(router, "show isis neighbor")))
                database = self._ask(router, "show isis database")
                routes = self._ask(router, "show isis route") + self._ask(
                    router, "show isis route backup"
                )
            else:
                neighbours = self._ask(router, "show ip ospf neighbor")
                if "State Waiting" in self._ask(router, "show ip ospf interface"):
                    return None
                up = len(re.findall(r"Full/|2-Way/DROther", neighbours))
                database = self._ask(router, "show ip ospf database")
                routes = self._ask(router, "show ip ospf route")
            if up < self._neighbour_count(router):
                return None
            state.append((sorted(re.findall(r"0x[0-9a-f]{8} +0x[0-9a-f]{4}", database)), routes))
        for link in self.network.links:
            ends = [self._on_lan(end) or [end] for end in (link.source, link.target)]
            if len({str(state[self.sids[router] - 1][0]) for end in ends for router in end}) > 1:
                return None
        return state

    def _on_lan(self, node):
        """The routers on a LAN, or none if the node is a router."""
        if node in self.ports:
            return []
        links = (link for link in self.network.links if node in (link.source, link.target))
        return [link.target if link.source == node else link.source for link in links]

    def _far_end(self, router, link_id):
        return self.network.nodes_along(router, [link_id])[-1]

    def _neighbour_count(self, router):
        return sum(
            len(self._on_lan(self._far_end(router, link))) - 1 if port.on_lan else 1
            for link, port in self.ports[router].items()
        )

    def _isis_routes(self, router, command):
        destinations = {f"{address}/32": name for name, address in self.router_ids.items()}
        routes, destination = {}, None
        for line in self._ask(router, command).splitlines():
            if prefix := re.match(r" *([\d.]+/\d+) ", line):
                destination = destinations.get(prefix[1])
            hop = re.search(r" e\d+ +([\d.]+) +(.*)", line)
            if hop and destination not in (None, router):
                labels = tuple(map(int, re.findall(r"\b\d+\b", hop[2])))
                routes.setdefault(destination, []).append(
                    self._hop(router, hop[1], labels, destination)
                )
        return {destination: sorted(hops) for destination, hops in routes.items()}

    def _hop(self, router, address, labels=(), destination=None):
        neighbour, far_port = self._at_address[address]
        link = far_port.link
        if far_port.on_lan:
            lan = self._far_end(neighbour, link)
            link = next(own for own in self.ports[router] if self._far_end(router, own) == lan)
        segments, here = [], neighbour
        for label in labels:
            if label > FIRST_NODE_LABEL:
                before, here = here, self.routers[label - FIRST_NODE_LABEL - 1]
                if here != before:
                    segments.append(f"node:{here}")
            else:
                here, port = self._adjacency(here, label)
                segments.append(f"link:{port.link}")
        if segments[-1:] == [f"node:{destination}"]:
            segments.pop()
        return Hop(link, neighbour, labels, tuple(segments))

    def _adjacency(self, router, label):
        """The router and port that one of a router's adjacency labels leads to."""
        database = self._ask(router, "show isis database detail")
        own = "".join(re.findall(r"^\S+ +\* .*\n(?: .*\n)*", database, re.MULTILINE))
        for block in own.split("Extended Reachability")[1:]:
            if f"Adjacency-SID: {label}," in block:
                return self._at_address[re.search(r"Remote Interface IP.*: (\S+)", block)[1]]
        raise AssertionError(f"{router} advertises no label {label}")


def _run(*command, text=None):
    done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=120)
    assert done.returncode == 0, f"{' '.join(command)}: {done.stdout}{done.stderr}"
    return done.stdout
