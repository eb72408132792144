"""What to type on each router, and what to tell someone who typed something else."""

import re
from typing import NamedTuple

from simulations.engine.errors import InputError


class RouterCommands(NamedTuple):
    """The commands whose output is a system's link-state database."""

    system: str
    no_pager: str
    isis: tuple[str, ...]
    ospf: tuple[str, ...]


def _each_lsa(command: str) -> tuple[str, ...]:
    return tuple(command.format(kind) for kind in ("router", "network", "opaque-area"))


_CISCO_PAGER = "terminal length 0"
_IOS_OSPF = _each_lsa("show ip ospf database {}")
ROUTER_COMMANDS = (
    RouterCommands("Cisco IOS, IOS XE", _CISCO_PAGER, ("show isis database verbose",), _IOS_OSPF),
    RouterCommands(
        "Cisco IOS XR",
        _CISCO_PAGER,
        ("show isis database verbose",),
        _each_lsa("show ospf database {}"),
    ),
    RouterCommands(
        "Cisco NX-OS",
        _CISCO_PAGER,
        ("show isis database detail",),
        _each_lsa("show ip ospf database {} detail"),
    ),
    RouterCommands(
        "Junos",
        "set cli screen-length 0",
        ("show isis database extensive",),
        ("show ospf database extensive",),
    ),
    RouterCommands("Nokia SR OS", "environment no more", ("show router isis database detail",), ()),
    RouterCommands("Arista EOS", _CISCO_PAGER, ("show isis database traffic-engineering",), ()),
    RouterCommands(
        "FRR", _CISCO_PAGER, ("show isis hostname", "show isis database detail"), _IOS_OSPF
    ),
    RouterCommands(
        "Huawei VRP",
        "screen-length 0 temporary",
        (),
        ("display ospf lsdb router", "display ospf lsdb network"),
    ),
)

_OTHER_OUTPUT = re.compile(
    r"""^(?:
        (?:[\w@:/.()*<\[~-]{1,80}[\#>\]]\ ?)(?:run\ |do\ )?(?:sh|sho|show|dis|disp|display)\ \w
      | (?:show|display)\ (?:ip|ipv6|isis|ospf3?|ted|route|router|bgp|mpls|interfaces?)\ [\w -]*$
      | Building\ configuration | Current\ configuration\ ?: | \#\#\ Last\ (?:commit|changed):
      | !!\ IOS\ XR | frr\ version\ \d | set\ (?:protocols|interfaces)\ \S+\ \S
      | Codes:\ +[A-Z]\ -\ \w | inet6?\.\d:\ \d+\ destinations | TED\ database:
      | Neighbor\ ID\ +Pri\ +State | System\ Id\ +(?:Type\ +)?Interface\ +(?:L|SNPA|IP\ Address)\s
      | Interface\ +System\ +L\ State | Address\ +Interface\ +State\ +ID\ +Pri
      | IS-IS\ .{0,60}(?:link.state\ database|neighbors:|adjacencies:)
      | OSPF(?:v3|3)?\ (?:Router\ with\ ID|database,\ Area|Process\ \d+\ with)
      | \S+\ is\ (?:up|down),\ line\ protocol\ is | Physical\ interface:\ \S+,
      | (?:Rtr|Router)\ \S+\ (?:ISIS|OSPFv\d)\ Instance\ \d
      | <rpc-reply | "(?:isis|ospf)-database-information"\ ?: | "routerLinkStates"\ ?:
    )
    | \A\{\s*"areas"\ ?:\ ?\[\s*\{\s*"area"\ ?:""",
    re.MULTILINE | re.VERBOSE | re.IGNORECASE,
)
_JUNOS = re.compile(r"^\S+@\S+> |^TED database|^OSPF3? database|^IS-IS level \d|<rpc-reply", re.M)
_SIGNS = {
    "Junos": _JUNOS,
    "Cisco IOS XR": re.compile(r"^RP/\d|IOS XR", re.MULTILINE),
    "Nokia SR OS": re.compile(r"^\*?[AB]:\S+#", re.MULTILINE),
    "Huawei VRP": re.compile(r"^<\S+>dis", re.MULTILINE),
    "FRR": re.compile(r"^frr version|^Area \S+:$|\"areas\"", re.MULTILINE),
}


def is_router_output(head: str) -> bool:
    return bool(_OTHER_OUTPUT.search(head))


def wrong_output(cause: str, head: str = "") -> InputError:
    """Names the commands of the router that wrote `head`, or of all if it cannot be told."""
    system = next((name for name, sign in _SIGNS.items() if sign.search(head)), None)
    systems = [each for each in ROUTER_COMMANDS if system in (None, each.system)]
    advice = []
    for protocol, field in (("IS-IS", "isis"), ("OSPFv2", "ospf")):
        who_takes: dict[str, list[str]] = {}
        for each in systems:
            if commands := getattr(each, field):
                who_takes.setdefault(_in_short(commands), []).append(each.system)
        if who_takes:
            ways = (f"{commands} ({', '.join(names)})" for commands, names in who_takes.items())
            advice.append(f"For {protocol}, run {'; '.join(ways)}.")
    return InputError(f"{cause}. {' '.join(advice)}")


def _in_short(commands: tuple[str, ...]) -> str:
    if len(commands) == 3:
        return f"`{commands[0]}`, and the same with `network` and `opaque-area`"
    return " and ".join(f"`{command}`" for command in commands)
