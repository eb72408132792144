"""Networks with all that routers need, and their plans."""

from dataclasses import replace

from simulations.engine.traffic import Traffic

from ..engine.networks import plan_of, random_network


def addressed(network):
    nodes = (replace(n, router_id=f"10.255.0.{at + 1}") for at, n in enumerate(network.nodes))
    links = (
        replace(
            link,
            address=f"10.0.{at}.1",
            reverse_address=f"10.0.{at}.2/30",
            interface=f"et-0/0/{at}.0",
            reverse_interface=f"et-1/0/{at}.0",
        )
        for at, link in enumerate(network.links)
    )
    return replace(network, nodes=tuple(nodes), links=tuple(links), unit="Gb/s")


def random_plan(seed, strategy, **settings):
    risks = [("link",), ("link", "srlg"), *[("link", "node", "srlg")] * 2][seed % 4]
    traffic = Traffic(demands=16, bandwidth=(1, 9))
    settings = {"risks": risks, "symmetric": seed % 3 == 0} | settings
    return plan_of(addressed(random_network(seed)), strategy, traffic, seed, **settings)
