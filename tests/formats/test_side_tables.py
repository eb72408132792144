"""Tables that complete a topology: they update its links, and never add one."""

import random
from dataclasses import replace

import pytest

from simulations.engine.errors import InputError
from simulations.engine.network import Link, Network, Node
from simulations.formats import Source, write_network

from .helpers import capacities, node_ids, read, refusal, warned, workbook


def link(name, source, target, subnet, metric=10):
    ends = {"address": f"10.0.0.{subnet}", "reverse_address": f"10.0.0.{subnet + 1}"}
    return Link(name, source, target, 1000, metric, **ends)


# As a link-state database gives it: addresses, but no interface names.
ROUTERS = Network(
    "core",
    tuple(
        Node(name, router_id=f"1.1.1.{at}") for at, name in enumerate(["oslo", "bergen", "bodo"])
    ),
    (
        link("ob1", "oslo", "bergen", 0),
        link("ob2", "oslo", "bergen", 2, metric=50),
        link("bb", "bergen", "bodo", 4),
        link("bo", "bodo", "oslo", 6),
    ),
    unit="Mb/s",
)
NAMES = (
    "router,interface,address\n"
    "oslo,TenGigE0/0,10.0.0.0/31\noslo,TenGigE0/1,10.0.0.2/31\noslo,TenGigE0/2,10.0.0.7/31\n"
)
OSLO = "router,interface,in (Mb/s),out (Mb/s)\noslo,Te0/0,10,20\noslo,Te0/1,30,40\noslo,Te0/2,5,6\n"


@pytest.fixture(params=["stored", "given"])
def joined(request):
    def join(*tables, topology=ROUTERS, **options):
        if request.param == "stored":
            return read(*tables, base=topology, **options)
        return read(*tables, Source("core.json", write_network(topology, ".json")), **options)

    return join


def loads(reading):
    return [(link.load, link.reverse_load) for link in reading.network.links]


def outside(reading):
    oslo = reading.network.nodes[0]
    return oslo.ingress, oslo.egress


@pytest.mark.parametrize("tables", [(NAMES, OSLO), (OSLO, NAMES)])
def test_counters_find_their_links_by_the_names_that_another_table_gives(joined, tables):
    reading = joined(*tables)
    assert loads(reading) == [(20, 10), (40, 30), (None, None), (5, 6)]
    assert reading.network.links[3].reverse_interface == "TenGigE0/2"
    assert [table.kind for table in reading.tables] == ["interfaces"] * 2


def test_counters_that_nothing_ties_to_a_link_say_what_is_missing(joined):
    reading = joined(OSLO)
    assert reading.network == ROUTERS
    assert warned(reading, "no link matches 3 rows: 'oslo Te0/0' (row 2)")
    assert warned(reading, "a column of addresses or neighbours")


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("in,out", "100,250"),
        ("in_mbps,out_mbps", "100,250"),
        ("Inbps,Outbps", "1e8,250000000"),
        ("ifInOctets_rate,ifOutOctets_rate", "12500000,31250000"),
        ("Rx (MB/s),Tx (MB/s)", "12.5,31.25"),
        ("Bits received,Bits sent", "100 Mbps,0.25 Gbps"),
        ("Traffic in in Gb/s,Traffic out in Gb/s", "0.1,0.25"),
        (
            "Average Receive bps,Peak Receive bps,Average Transmit bps,Peak Transmit bps",
            "1,1e8,2,25e7",
        ),
        ("InPercentUtil,OutPercentUtil", "10,25"),
        ("In %,Out %", "10,25"),
        ("in,out", "10%,25 %"),
        ("Ingress,Egress", "100,250"),
        ("In errors,In (Mb/s),In (%),Out (Mb/s),Out packets", "7,100,99,250,7"),
    ],
)
def test_counters_are_read_as_monitoring_systems_head_them(joined, headers, cells):
    assert loads(joined(f"Device,Neighbor,{headers}\nbodo,bergen,{cells}\n"))[2] == (100, 250)


def test_a_percentage_is_of_the_speed_that_the_tables_give(joined):
    percent = "router,neighbour,in %,out %\nbergen,bodo,10,20\n"
    assert loads(joined(percent, "from,to,capacity\nbodo,bergen,10G\n"))[2] == (2000, 1000)
    with_speed = "router,neighbour,ifHighSpeed,in %,out %\nbergen,bodo,400,10,20\n"
    assert loads(joined(with_speed))[2] == (80, 40)


def test_what_is_no_rate_is_refused_or_left_out(joined):
    with pytest.raises(InputError, match="counts bytes, not bytes a second"):
        joined("router,neighbour,ifHCInOctets,ifHCOutOctets\nbergen,bodo,10,20\n")
    with pytest.raises(InputError, match="row 3: row 2 gives the same link"):
        joined("time,router,neighbour,in,out\n9:00,bergen,bodo,1,2\n9:05,bergen,bodo,1,3\n")
    reading = joined("router,neighbour,ifSpeed,in,out\nbergen,bodo,4294967295,No data,2000\n")
    assert (loads(reading)[2], capacities(reading)[2]) == ((2000, None), 1000)
    assert warned(reading, "first 'No data' in row 2")
    assert warned(reading, "above the capacity")


def test_the_sender_is_believed_where_the_ends_disagree(joined):
    reading = joined("router,neighbour,in,out\nbergen,bodo,101,200\nbodo,bergen,150,100\n")
    assert loads(reading)[2] == (200, 100)
    assert warned(reading, "in 1 direction the two ends' counters differ")


@pytest.mark.parametrize("name", ["BODO", "bodo.example.net", "bodo:9116", "bodo-re0", "1.1.1.2"])
def test_a_router_is_known_by_its_other_names(joined, name):
    reading = joined(f"host,peer,speed\n{name},oslo,10G\n", f"node,lon,lat\n{name},14,67\nmo,1,2\n")
    assert (capacities(reading)[3], reading.network.nodes[2].lat) == (10_000, 67)
    assert node_ids(reading) == node_ids(read(write_network(ROUTERS, ".json")))
    assert warned(reading, "no node matches 1 row: 'mo (row 3)'")


def test_routers_that_share_a_first_label_are_kept_apart(joined):
    nodes = (Node("r1.lon", router_id="1.1.1.1"), Node("r1.par"), Node("r2"))
    network = Network("n", nodes, (Link("a", "r1.lon", "r2", 1), Link("b", "r1.par", "r2", 1)))
    table = "router,neighbour,speed\nr1,r2,5\nr1.fra,r2,6\nr1.par.example.net,r2,7\n"
    assert capacities(joined(table, topology=network)) == [1, 7]


def test_a_table_of_links_updates_them_and_lists_the_rest(joined):
    reading = joined("from,to,capacity,metric,srlg\nbodo,bergen,40G,7,fjord\noslo,mo,1G,1,\n")
    changed = replace(ROUTERS.links[2], capacity=40_000, metric=7, srlgs=("fjord",))
    assert reading.network == replace(
        ROUTERS, links=(*ROUTERS.links[:2], changed, ROUTERS.links[3])
    )
    assert warned(reading, "no link matches 1 row: 'oslo to mo' (row 3)")


@pytest.mark.parametrize(
    "table",
    [
        "link,capacity\nob2,5G",
        "address,speed\n10.0.0.3,5G",
        "router,remote ip,neighbour,speed\noslo,10.0.0.3,bergen,5G",
        "Circuit ID,Device A,IP A,Device B,Speed\nC7,bergen,10.0.0.3,oslo,5G",
    ],
)
def test_one_of_two_parallel_links_is_named_by_id_or_address(joined, table):
    assert capacities(joined(table)) == [1000, 5000, 1000, 1000]


def test_an_interface_has_the_metric_of_its_own_direction(joined):
    assert joined("router,neighbour,metric\nbodo,bergen,99").network.links[2].metrics == (10, 99)


def test_a_row_that_fits_two_links_gives_both_its_risk_and_neither_its_capacity(joined):
    reading = joined("router,neighbour,speed,srlg\noslo,bergen,100G,tunnel\n")
    assert (capacities(reading), reading.network.srlgs) == ([1000] * 4, {"tunnel": ("ob1", "ob2")})
    assert warned(reading, "cannot be told apart")


def test_rows_go_to_parallel_links_in_order_only_if_those_are_alike(joined):
    table = "router,neighbour,in,out\noslo,bergen,1,2\noslo,bergen,3,4\n"
    assert joined(table).network == ROUTERS
    alike = replace(ROUTERS, links=tuple(replace(each, metric=1) for each in ROUTERS.links))
    reading = joined(table, topology=alike)
    assert loads(reading)[:2] == [(2, 1), (4, 3)]
    assert warned(reading, "in the order given")


def test_a_row_with_another_address_is_another_link(joined):
    assert joined("router,neighbour,ip,speed\nbergen,bodo,10.9.9.9,5G").network == ROUTERS


def test_a_neighbour_across_a_lan_means_the_link_to_the_lan(joined):
    nodes = (*ROUTERS.nodes, Node("lan", lan=True))
    lan = Network("n", nodes, tuple(Link(n.id, n.id, "lan", 9) for n in ROUTERS.nodes))
    table = "router,interface,neighbour,in,out\noslo,e0,bergen,1,2\noslo,e0,bodo,1,2\n"
    assert loads(joined(table, topology=lan)) == [(2, 1), (None, None), (None, None)]


def test_srlgs_come_by_interface_and_unknown_members_are_listed(joined):
    by_interface = "srlg,router,interface\nduct,oslo,Te0/1\nbridge,oslo,Te0/1\n"
    reading = joined(NAMES, by_interface, "srlg,from,to\nduct,bodo,oslo\nduct,bodo,mo\n")
    assert reading.network.srlgs == {"duct": ("ob2", "bo"), "bridge": ("ob2",)}
    assert warned(reading, "'bodo-mo (row 3)'")


def test_other_interfaces_give_the_ingress_and_egress(joined):
    rest = "oslo,Te1/0,100,80\noslo,Te1/0.7,50,40\noslo,Te1/1,1,0\noslo,Loopback0,9,9\n"
    reading = joined(NAMES, OSLO + rest + "oslo,Te0/0.0,10,20\n")
    assert outside(reading) == (101, 80)
    assert warned(reading, "took 2 interfaces that are no link")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (OSLO + "oslo,Te1/0,500,80\n", "differ by more than 5%"),
        (OSLO + "oslo,Te1/0,101,\n", "a rate in or out is missing"),
        (OSLO + "oslo,BE1,101,80\noslo,Te1/0,101,80\n", "members of a bundle"),
        (OSLO.replace("Te0/2", "Te9/9") + "oslo,Te1/0,101,80\n", "not all of whose links"),
    ],
)
def test_no_ingress_is_taken_where_it_may_be_wrong(joined, table, cause):
    reading = joined(NAMES, table)
    assert outside(reading) == (None, None)
    assert warned(reading, cause)


def test_the_sheets_of_one_workbook_complete_a_network(joined):
    reading = joined(
        workbook(
            Sites=[["Router", "Lat", "Lon"], ["oslo", 59.9, 10.7]],
            Ports=[["Router", "Neighbour", "Speed"], ["oslo", "bodo", "10G"]],
            Traffic=[["From", "To", "Traffic"], ["oslo.example.net", "bodo", "1G"]],
        )
    )
    network = reading.network
    assert (network.nodes[0].lat, capacities(reading)[3], network.total_demand) == (59.9, 1e4, 1e3)


def test_a_drawing_is_completed_by_a_table_that_mostly_repeats_its_links():
    drawing = Source("n.json", b'{"nodes":[{"id":"P"},{"id":"Q"},{"id":"R"}],"links":[%s]}' % (
        b'{"source":"P","target":"Q"},{"source":"Q","target":"R"}'
    ))  # fmt: skip
    table = "from,to,capacity\nQ,P,10\nQ,R,40\nR,S,1\n"
    assert capacities(read(drawing, table)) == [10, 40]
    assert capacities(read(drawing, "from,to,capacity\nR,S,1\n")) == [1, 1, 1]
    assert len(read(drawing, table, kinds={"b.csv": "links"}).network.links) == 5


def test_a_table_of_neighbours_is_the_topology_if_nothing_else_is():
    table = "router,port,neighbour,in,out\nP,e1,Q,1G,2G\nQ,e2,P,2G,1G\n"
    [only] = read(table).network.links
    assert (only.interface, only.reverse_interface, only.load, only.reverse_load) == (
        "e1",
        "e2",
        2,
        1,
    )
    assert "found no nodes" in refusal(OSLO)


def test_shuffled_counters_from_both_ends_give_the_loads_back(joined):
    rng = random.Random(4)
    nodes = tuple(Node(f"r{i}", router_id=f"1.1.1.{i}") for i in range(8))
    links = [link(f"k{i}", *(n.id for n in rng.sample(nodes, 2)), 2 * i, i + 1) for i in range(60)]
    truth = [(rng.randrange(999), rng.randrange(999)) for _ in links]
    rows = []
    for each, (forward, reverse) in zip(links, truth, strict=True):
        ends = [
            f"{each.source},{each.address},{reverse},{forward}",
            f"{each.target},{each.reverse_address},{forward},{reverse}",
        ]
        rows += rng.sample(ends, rng.randint(1, 2))
    rng.shuffle(rows)
    table = "\n".join(["router,ip,in,out", *rows])
    assert loads(joined(table, topology=Network("n", nodes, tuple(links)))) == truth


@pytest.mark.parametrize(
    "table",
    [
        "NodeName,Caption,InPercentUtil,OutPercentUtil\nr1,TenGigE0/1 · to r2,10,20",
        "Node,Interface,Peak Receive bps,Peak Transmit bps\nr1,Te0/1 - to r2 Te0/2,1 Gbps,2 Gbps",
        "Device,Sensor,Traffic In (speed),Traffic Out (speed)\nr1,(007) Te0/1 Traffic,1G,2G",
        "agent_host,ifName,rx_bps,tx_bps\nr1,Te0/1,1000000k,2000000000",
        "Device,Interface,In （Mb/s）,Out （Mb/s）\nr1,Te0/1,1000,2000",
        "Device,Interface,In,Out\n,,%,Mb/s\nr1,Te0/1,10,2000",
    ],
)
def test_counters_are_found_under_captions_and_units(table):
    base = read("from,to,capacity,Port A\nr1,r2,10G,Te0/1\nr1,r3,10G,Te0/2\n").network
    links = read(table, base=base).network.links
    assert [(k.interface, k.reverse_load, k.load) for k in links] == [
        ("Te0/1", 1, 2),
        ("Te0/2", None, None),
    ]
