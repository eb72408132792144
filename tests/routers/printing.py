"""Prints a network of point-to-point links as each vendor would, from typed templates."""

import json
import random
from typing import NamedTuple

from simulations.engine.network import UNUSABLE_METRIC, Link, Network, Node


class Templates(NamedTuple):
    head: str
    router: str
    neighbour: str
    end: str = ""
    srlgs: str = ""
    tail: str = ""
    overload: tuple[str, str] = ("0", "1")


UNRESERVED = "".join(f"      [{k}]: 0 kbits/sec    [{k + 1}]: 0 kbits/sec\n" for k in (0, 2, 4, 6))
ISIS = {
    "iosxr": Templates(
        head="RP/0/RP0/CPU0:r#show isis database verbose\n\n"
        "IS-IS core (Level-2) Link State Database\n"
        "LSPID                 LSP Seq Num  LSP Checksum  LSP Holdtime/Rcvd  ATT/P/OL\n",
        router="""{name}.00-00        0x00000009   0x1a2b        900  /1200         0/0/{overload}
  Auth:           Algorithm HMAC-MD5, Length: 17
  Area Address:   49.0001
  Router ID:      {router_id}
  Hostname:       {name}
  Metric: 0          IP-Extended {router_id}/32
    Prefix-SID Index: 9{sid}, Algorithm:128, R:0 N:1 P:0 E:0 V:0 L:0
    Prefix-SID Index: {sid}, Algorithm:0, R:0 N:1 P:0 E:0 V:0 L:0
""",
        neighbour="""  Metric: {metric:<10} IS-Extended {far}.00
    Interface IP Address: {address}
    Neighbor IP Address: {far_address}
    Physical BW: {kbits} kbits/sec
    Reservable Global pool BW: {reservable_kbits} kbits/sec
    Global Pool BW Unreserved:
"""
        + UNRESERVED
        + """    Admin. Weight: 7
    Link Average Delay: {delay} us
  Metric: 77         MT (IPv6 Unicast) IS-Extended {far}.00
""",
        srlgs="""  MPLS SRLG:      {far}.00
    Interface IP Address: {address}
    Neighbor IP Address: {far_address}
    Flags: 0x1
    SRLGs:
      [0]: {srlg}
""",
        tail="\n Total Level-2 LSP count: {count}     Local Level-2 LSP count: 1\n",
    ),
    "junos": Templates(
        head="{{master}}\nops@r> show isis database extensive\n"
        "IS-IS level 1 link-state database:\n\nIS-IS level 2 link-state database:\n",
        router="""
{name}.00-00 Sequence: 0x9, Checksum: 0x1a2b, Lifetime: 900 secs

  Header: LSP ID: {name}.00-00, Length: 300 bytes
  Packet: LSP ID: {name}.00-00, Length: 300 bytes, Lifetime : 1198 secs
    Checksum: 0x1a2b, Sequence: 0x9, Attributes: {overload}

  TLVs:
    IP router id: {router_id}
    Hostname: {name}
    IP extended prefix: {router_id}/32 metric 0 up
      Node SID, Flags: 0x40(R:0,N:1,P:0,E:0,V:0,L:0), Algo: SPF(0), Value: {sid}
    IP extended prefix: 1.1.1.1/32 metric 0 up
      Node SID, Flags: 0xe0(R:1,N:1,P:1,E:0,V:0,L:0), Algo: SPF(0), Value: 999
""",
        neighbour="""    IS neighbor: {far}.00, Internal, Metric: default 63
    IS extended neighbor: {far}.00, Metric: default {metric} SubTLV len: 74
      IP address: {address}
      Neighbor's IP address: {far_address}
      Maximum reservable bandwidth: {reservable_mbits}Mbps
      Maximum bandwidth: {gbits}Gbps
      Unidirectional link delay: {delay}
    IP address: {router_id}
""",
        end="  No queued transmissions\n",
        overload=("0x3 <L1 L2>", "0x7 <L1 L2 Overload>"),
    ),
    "nokia": Templates(
        head="*A:r# show router isis database detail\n"
        "Rtr Base ISIS Instance 0 Database (detail)\n\nDisplaying Level 2 database\n",
        router="""----------
LSP ID    : {name}.00-00                                Level     : L2
Sequence  : 0x9                    Checksum  : 0x1a2b   Lifetime  : 900
Attributes: {overload}                   Max Area  : 3        Alloc Len : 300
SYS ID    : {system}         SysID Len : 6        Used Len  : 300

TLVs :
  Area Addresses:
    Area Address : (3) 49.0001
  Router ID   :
    Router ID   : {router_id}
  IS-Hostname   : {name}
  TE IS Nbrs   :
""",
        neighbour="""    Nbr   : {far}.00
    Default Metric  : {metric}
    IF Addr   : {address}
    Nbr IP    : {far_address}
    MaxLink BW: {kbits} kbps
    Resvble BW: {reservable_kbits} kbps
    Delay     : {delay}
""",
        srlgs="""  TE SRLGs      :
    SRLGs : {far}.00
      IF Addr   : {address}
      Nbr IP    : {far_address}
      Num SRLGs   : 1
           {srlg}
""",
        end="""  TE IP Reach   :
    Default Metric  : 0
    Prefix   : {router_id}
      Prefix-SID Index:{sid}, Algo:0, Flags:NnP
""",
        tail="\nLevel (2) LSP Count : {count}\n",
        overload=("L1L2", "L1L2 OV"),
    ),
    "arista": Templates(
        head="IS-IS Instance: core VRF: default\n  IS-IS Level 2 Link State Database\n",
        router="""    {name}.00-00      9   6699   900   300 L2  {system}.00-00  <{overload}>
      Hostname: {name}
      TE IPv4 router ID: {router_id}
      Interface address: {router_id}
      Reachability         : {router_id}/32 Metric: 0 Type: 1 Up
        SR Prefix-SID: {sid} Flags: [N P] Algorithm: 0
""",
        neighbour="""      IS Neighbor (Narrow metrics, unsupported): {far}.00 Metric: 63
      IS Neighbor          : {far_system}.00 Metric: {metric}
        IPv4 Neighbor Address: {far_address}
        IPv4 Interface Address: {address}
        Maximum link BW: {gbits:.2f} Gbps
        Maximum reservable link BW: {reservable_mbits:.2f} Mbps
      IS Neighbor          : {far}.00 Metric: {metric}
        IPv4 Interface Address: {address}
        Application Specific Link Attributes:
            Maximum link BW: 0.00 bps
            Min/Max unidirectional link delay: {delay}/99999 us
""",
        srlgs="""      Shared Risk Link Group:  Neighbor {far}.00 (Numbered)
        Interface Address: {address}
        Neighbor Address: {far_address}
        Group ID: {srlg}
""",
        overload=("", "DBOverload"),
    ),
    "frr": Templates(
        head="Area 1:\nIS-IS Level-2 link-state database:\n",
        router="""{name}.00-00             290   0x00000009  0x1a2b     900    0/0/{overload}
  Hostname: {name}
  TE Router ID: {router_id}
""",
        neighbour="""  Extended Reachability: {far_system}.00 (Metric: {metric})
    Local Interface IP Address(es): {address}
    Remote Interface IP Address(es): {far_address}
    Maximum Bandwidth: {bytes:g} (Bytes/sec)
    Maximum Reservable Bandwidth: {reservable_bytes:g} (Bytes/sec)
    Normal Average Link Delay: {delay} (micro-sec)
""",
        end="""  Extended IP Reachability: {router_id}/32 (Metric: 10)
      SR Prefix-SID Index: {sid}, Algorithm: 0, Flags: NODE PHP

""",
        tail="    {count} LSPs\n",
    ),
}

CISCO_LSA = """
  LS age: 9
  LS Type: {kind}
  Link State ID: {id}
  Advertising Router: {{router_id}}
  LS Seq Number: 80000009
"""
OSPF = {
    "cisco": Templates(
        head="    OSPF Router with ID (10.255.0.1) (Process ID 1)\n  Router Link States (Area 0)\n",
        router=CISCO_LSA.format(kind="Opaque Area Link", id="7.0.0.1")
        + "      Prefix    : {router_id}/32\n        Algo      : 0\n        SID Index : {sid}\n"
        + CISCO_LSA.format(kind="Router Links", id="{router_id}")
        + "  Number of Links: {degree}\n",
        neighbour="""    Link connected to: another Router (point-to-point)
     (Link ID) Neighboring Router ID: {far_id}
     (Link Data) Router Interface address: {address}
       TOS 0 Metrics: {metric}
""",
        srlgs=CISCO_LSA.format(kind="Opaque Area Link", id="1.0.0.{number}")
        + """    Link connected to Point-to-Point network
      Link ID : {far_id}
      Interface Address : {address}
      Neighbor Address : {far_address}
      Admin Metric : 7
      Maximum bandwidth : {bytes:.0f}
      Maximum reservable bandwidth global: {reservable_bytes:.0f}
    Number of Links : 1
""",
    ),
    "junos": Templates(
        head="    OSPF database, Area 0.0.0.0\n",
        router="""OpaqArea 7.0.0.1   {router_id}   0x80000009   9  0x20 0x1a2b  44
      Prefix (5), length 32:
        {router_id}
      Algorithm (3), length 1:
        0
      SID (4), length 4:
        {sid}
Router  *{router_id}   {router_id}   0x80000009   9  0x22 0x1a2b  60
  bits 0x0, link count {degree}
""",
        neighbour="""  id {far_id}, data {address}, Type PointToPoint (1)
    Topology count: 0, Default metric: {metric}
""",
        srlgs="""OpaqArea*1.0.0.{number}   {router_id}   0x80000009   9  0x22 0x1a2b 136
  Link (2), length 112:
    Linktype (1), length 1:
      1
    LinkID (2), length 4:
      {far_id}
    LocIfAdr (3), length 4:
      {address}
    MaxBW (6), length 4:
      {gbits}Gbps
    MaxRsvBW (7), length 4:
      {reservable_mbits}Mbps
""",
    ),
    "huawei": Templates(
        head="<r>display ospf lsdb router\n OSPF Process 1 with Router ID 10.255.0.1\n"
        "  Area: 0.0.0.0\n",
        router="""
  Type      : Router
  Ls id     : {router_id}
  Adv rtr   : {router_id}
  Ls age    : 9
  seq#      : 80000009
  Link count: {spare_degree}
     Link ID: {router_id}
     Data   : 255.255.255.255
     Link Type: StubNet
     Metric : 0
""",
        neighbour="""   * Link ID: {far_id}
     Data   : {address}
     Link Type: P-2-P
     Metric : {metric}
""",
    ),
}


def random_network(seed, size=7):
    """Connected, with parallel and asymmetric links, and every field that routers advertise."""
    rng = random.Random(seed)
    nodes = tuple(
        Node(f"pe-{n}.lab", overload=n == 2, router_id=f"10.255.{n // 250}.{n % 250 + 1}", sid=n)
        for n in range(1, size + 1)
    )
    pairs = [(rng.randrange(n), n) for n in range(1, size)]
    pairs += [sorted(rng.sample(range(size), 2)) for _ in range(size)] + pairs[:2]
    links = []
    for k, (near, far) in enumerate(pairs):
        subnet = f"10.{k // 16384 + 1}.{k // 64 % 256}"
        links.append(
            Link(
                f"link{k}",
                nodes[near].id,
                nodes[far].id,
                capacity=rng.choice([1, 2.5, 10, 400]),
                metric=rng.randint(1, 900),
                reverse_metric=UNUSABLE_METRIC if k == 3 else rng.choice([None, 999]),
                srlgs=(str(100 + k % 3),),
                delay_ms=rng.randint(1, 9000) / 1000,
                reservable=rng.choice([0.5, 0.8, 1]),
                address=f"{subnet}.{k % 64 * 4 + 1}",
                reverse_address=f"{subnet}.{k % 64 * 4 + 2}",
            )
        )
    return Network("random", nodes, tuple(links), unit="Gb/s")


def adverts(network):
    """The words for the templates: of each router, and of each of its links in any order."""
    routers = {
        node.id: {"name": node.id, "system": f"0000.0000.{at:04}", "links": []}
        | {"router_id": node.router_id, "sid": node.sid, "overload": node.overload}
        for at, node in enumerate(network.nodes, start=1)
    }
    for link in network.links:
        ends, addresses = (link.source, link.target), (link.address, link.reverse_address)
        for side in (0, 1):
            far, gbits = routers[ends[1 - side]], link.capacities[side]
            words = {
                **{"far": far["name"], "far_system": far["system"], "far_id": far["router_id"]},
                **{"address": addresses[side], "far_address": addresses[1 - side]},
                **{"gbits": gbits, "kbits": round(gbits * 1e6), "bytes": gbits * 125e6},
                "reservable_mbits": round(gbits * link.reservable * 1e3),
                "reservable_kbits": round(gbits * link.reservable * 1e6),
                "reservable_bytes": gbits * link.reservable * 125e6,
                "metric": link.metrics[side],
                "delay": round(link.delay_ms * 1000),
                "srlg": link.srlgs[0],
            }
            routers[ends[side]]["links"].append(words)
    for router in routers.values():
        random.Random(router["name"]).shuffle(router["links"])
    return list(routers.values())


def printed(network, templates):
    parts = [templates.head.format()]
    for router in adverts(network):
        links = router["links"]
        words = router | {"overload": templates.overload[router["overload"]]}
        parts.append(
            templates.router.format(**words, degree=len(links), spare_degree=len(links) + 1)
        )
        for template in (templates.neighbour, templates.srlgs):
            parts += [template.format(**words, **link, number=k) for k, link in enumerate(links)]
        parts.append(templates.end.format(**words))
    return "".join(parts) + templates.tail.format(count=len(network.nodes))


def bgp_ls(network):
    routes = {}

    def add(kind, router, attributes, **descriptors):
        nlri = {"nlriType": kind, "protocolId": 2, "identifier": 0, **descriptors}
        nlri["localNodeDescriptors"] = {"igpRouterId": router["system"]}
        routes[f"[{len(routes)}]"] = [
            {"bestpath": True, "nlri": nlri, "linkStateAttrs": attributes}
        ]

    for router in adverts(network):
        add("node", router, {"nodeName": router["name"], "routerIdLocal": router["router_id"]})
        prefix = {"ipReachabilityInformation": f"{router['router_id']}/32"}
        segment = {"prefixSid": {"sid": router["sid"], "algo": 0}}
        add("ipv4Prefix", router, segment, prefixDescriptors=prefix)
        for k in router["links"]:
            far = {"remoteNodeDescriptors": {"igpRouterId": f"{k['far_system']}.00"}}
            twin = {"ipv6InterfaceAddress": f"fc00::{k['address']}"}
            add("link", router, {"igpMetric": 77}, linkDescriptors=twin, **far)
            ends = {"ipv4InterfaceAddress": k["address"], "ipv4NeighborAddress": k["far_address"]}
            given = {"igpMetric": k["metric"], "delay": k["delay"], "srlgs": [{"srlg": k["srlg"]}]}
            given |= {"maxLinkBandwidth": k["bytes"], "maxResvLinkBandwidth": k["reservable_bytes"]}
            add("link", router, given, linkDescriptors=ends, **far)
    return json.dumps({"routes": routes}, indent=1)


def ietf_isis(network):
    def neighbour(k):
        instance = {
            "metric": k["metric"],
            "local-if-ipv4-addrs": {"local-if-ipv4-addr": [k["address"]]},
            "max-bandwidth": float(k["bytes"]).hex(),
            "max-reservable-bandwidth": float(k["reservable_bytes"]).hex(),
            "unidirectional-link-delay": {"value": k["delay"]},
        }
        return {"neighbor-id": f"{k['far_system']}.00", "instances": {"instance": [instance]}}

    lsps = [
        {
            "lsp-id": f"{router['system']}.00-00",
            "attributes": {"lsp-flags": ["lsp-overload-flag"] if router["overload"] else []},
            "dynamic-hostname": router["name"],
            "ipv4-te-routerid": router["router_id"],
            "extended-is-neighbor": {"neighbor": list(map(neighbour, router["links"]))},
        }
        for router in adverts(network)
    ]
    state = {"database": {"levels": [{"level": 2, "lsp": lsps}]}}
    return json.dumps({"ietf-isis:isis": state}, indent=1)


def every_form(network):
    return {
        **{f"{vendor} isis": printed(network, each) for vendor, each in ISIS.items()},
        **{f"{vendor} ospf": printed(network, each) for vendor, each in OSPF.items()},
        "bgp-ls": bgp_ls(network),
        "ietf-isis": ietf_isis(network),
    }
