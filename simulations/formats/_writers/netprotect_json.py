"""NetProtect's own JSON, with an item on each line so that it is easy to edit and compare."""

import json

from simulations.engine.network import Network

_encode = json.JSONEncoder(ensure_ascii=False).encode


def write(network: Network) -> bytes:
    fields = (f"{_encode(key)}: {_value(value)}" for key, value in network.to_dict().items())
    return ("{" + ",\n ".join(fields) + "}\n").encode()


def _value(value: object) -> str:
    if isinstance(value, list) and value:
        return "[\n  " + ",\n  ".join(map(_encode, value)) + "]"
    return _encode(value)
