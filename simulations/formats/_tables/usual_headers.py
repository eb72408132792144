"""The headers that people give to columns, in lower case and without punctuation."""


def _joined(firsts: str, seconds: str) -> list[str]:
    """Each first word followed by each second one, where `.` is no word."""
    return [(a + b).replace(".", "") for a in firsts.split() for b in seconds.split()]


def _end_headers(words: str, number: str) -> list[str]:
    nouns = "node end site router device pop city location host hostname endpoint side point"
    plain = [*_joined(words, f". {nouns} endsite endnode nodeobject"), *_joined(nouns, words)]
    return _joined(" ".join([*plain, *_joined(nouns, number)]), ". name id")


def _at_end(sides: str, nouns: str) -> list[str]:
    """Such as `A-End Port` and `Port A`."""
    return [*_joined(sides, nouns), *_joined(nouns, sides)]


_NEAR = "source src from a aend aside sidea enda terminationa local"
_FAR = "target dst dest destination to z b zend bend zside bside sidez sideb endz endb"
_FAR += " terminationb terminationz remote neighbor neighbour peer"
_DEVICE = " ".join(_joined("device router host hostname", ". name"))
_SITE = " ".join(_joined("site pop city location", ". name id"))
NEAR_DEVICE, FAR_DEVICE = _at_end(_NEAR, _DEVICE), _at_end(_FAR, _DEVICE)
NEAR_SITE, FAR_SITE = _at_end(_NEAR, _SITE), _at_end(_FAR, _SITE)
_ROUTER = [*_DEVICE.split(), "node", "nodename", "sysname", "instance", "routerid", "agenthost"]
NEIGHBOUR = _joined("neighbor neighbour peer adjacency", f". name id node {_DEVICE}")
_SOURCE = _end_headers(
    "source src from a origin ingress start head local von quelle origen origine", "1"
)
_TARGET = _end_headers(
    "target dst dest destination to z b egress end tail remote sink tgt nach ziel destino", "2"
)
_PORT = "interface interfacename ifname port portname intf int if"
_ADDRESS = "address ip ipaddress ipv4 ipv4address addr ipaddr interfaceip interfaceaddress"
CAPACITY = _joined(". link max total installed", "capacity cap speed")
CAPACITY += ["kapazitat", "capacite", "capacidad"]
BANDWIDTH = [*_joined(". link", "bandwidth bw rate"), "bitrate", "linerate", "bandbreite", "debit"]
_TRAFFIC = _joined(". offered peak", "traffic demand volume load") + _joined("demand", "value size")
METRIC = [
    "metric",
    *_joined("igp ospf isis te routing", "metric cost weight"),
    *("linkmetric", "metrik", "metrique", "metrica"),
    *_joined(". link", "cost weight"),
]
_SRLG = _joined(
    "srlg srg sharedrisklinkgroup sharedriskgroup riskgroup sharedrisk duct conduit",
    ". s id ids name names list value values group groups",
)
_LINK = _joined("link circuit edge span", "id name . ref number no")
_IGP_METRIC = " ".join(
    name for name in METRIC if "metri" in name or name.startswith(("igp", "ospf", "isis"))
)
_PORT_SPEED = ["ifhighspeed", "ifspeed", *_joined("port interface", "speed capacity bandwidth")]
LOAD = ["load", "utilization", "utilisation", "util"]
_STATUS = _joined(". circuit cable link lifecycle admin", "status state")
_REVERSE = "reverse rev return"
_UNIT = _joined(". capacity bandwidth speed linkspeed", "unit units")

# The headers of each role, the most telling first. An empty one is a header that is only a unit.
_HEADERS: dict[str, dict[str, list[str]]] = {
    "links": {
        "id": ["id", *_LINK, "cid", "name"],
        "source": [*_SOURCE, "u", "nodeobjectname", *NEAR_DEVICE, *NEAR_SITE, "terminationa"],
        "target": [*_TARGET, "v", *FAR_DEVICE, *FAR_SITE, "terminationz", "terminationb"],
        "capacity": ["linkspeedraw", *CAPACITY, *BANDWIDTH, *_PORT_SPEED, ""],
        "metric": [*METRIC, *_at_end(_NEAR, _IGP_METRIC)],
        "km": [
            "km",
            *_joined(". link fibre fiber route", "length distance dist"),
            *("miles", "lange", "longueur"),
        ],
        "srlgs": _SRLG,
        "no_risk": ["norisk", "riskfree"],
        "reverse_capacity": _joined(_REVERSE, " ".join([*CAPACITY, *BANDWIDTH])),
        "reverse_metric": _joined(_REVERSE, " ".join(METRIC)) + _at_end(_FAR, _IGP_METRIC),
        "unit": _UNIT,
        "length_unit": _joined("length distance", "unit units"),
        "delay_ms": _joined(". link oneway propagation", "delay latency delayms latencyms delayus"),
        "reservable": _joined(". max percent", "reservable reservableshare reservablepercent")
        + _joined("percent pct", "reservablebandwidth"),
        "address": [*_at_end(_NEAR, _ADDRESS), *_ADDRESS.split()],
        "reverse_address": _at_end(f"reverse {_FAR}", _ADDRESS),
        "interface": [*_at_end(_NEAR, _PORT), *_PORT.split(), "ifdescr"],
        "reverse_interface": _at_end(f"reverse {_FAR}", _PORT),
        "load": ["load"],
        "reverse_load": ["reverseload"],
        "commit_rate": ["commitrate", "committedrate", "commit", "cir"],
        "rsvp_enabled": ["rsvpenabled", "rsvp"],
        "status": [*_STATUS, "lifecycle", "inservice"],
    },
    "nodes": {
        "id": ["id", *_joined("node site router pop device", "id . code"), "code", "hostname"],
        "name": [*_joined(". node site router pop device", "name"), "label", "city", "location"],
        "lon": ["lon", "longitude", "long", "lng"],
        "lat": ["lat", "latitude"],
        "x": _joined("x", ". pos coord"),
        "y": _joined("y", ". pos coord"),
        "overload": ["overload", "overloadbit", "overloaded"],
        "router_id": ["routerid", "loopback", "loopbackip", "loopbackaddress"],
        "sid": ["sid", "nodesid", "prefixsid", "sidindex"],
        "lan": ["lan"],
        "ingress": ["ingress", "ingresstraffic"],
        "egress": ["egress", "egresstraffic"],
    },
    "srlgs": {
        "srlgs": [*_SRLG, "group", "risk", "name"],
        "links": [*_LINK, *_joined("link circuit edge member memberlink", "s ids ."), "id"],
        "source": _SOURCE,
        "target": _TARGET,
    },
    "demands": {
        "id": [
            "id",
            *_joined("demand flow lsp service", "id name"),
            "name",
            "lsp",
            "flow",
            "routeid",
        ],
        "source": _SOURCE,
        "target": _TARGET,
        "bandwidth": [
            *(*BANDWIDTH, *_TRAFFIC, "", "size", "value", "amount", *CAPACITY),
            "pathbandwidth",
        ],
        "class": ["class", "protectionclass", "protection"],
        "unit": _UNIT,
    },
}
_HEADERS["interfaces"] = _HEADERS["links"] | {
    "source": [*_HEADERS["links"]["source"], *_ROUTER],
    "target": [*_HEADERS["links"]["target"], *NEIGHBOUR],
    "interface": [*_HEADERS["links"]["interface"], "sensor", "caption"],
}
RANKS = {
    kind: {
        role: {name: i for i, name in reversed([*enumerate(names)])}
        for role, names in roles.items()
    }
    for kind, roles in _HEADERS.items()
}
KNOWN = {name for roles in _HEADERS.values() for names in roles.values() for name in names}
ONLY_FOR_LINKS = {*CAPACITY, *METRIC, *_SRLG, *_HEADERS["links"]["km"], "norisk"}
ONLY_FOR_LINKS |= {*_HEADERS["links"]["metric"], *_HEADERS["links"]["commit_rate"], *_PORT_SPEED}
OF_ONE_NODE = {*_ROUTER, "lon", "lat", "longitude", "latitude"}
ONLY_FOR_DEMANDS = {*_TRAFFIC, *_HEADERS["demands"]["class"], "demandid", "demandname"}
