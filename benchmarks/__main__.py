import argparse
import os
import platform
from importlib import import_module

PARTS = (
    "placement",
    "dense",
    "scale",
    "routed",
    "large",
    "fairness",
    "cold",
    "pages",
    "lean",
    "planner",
    "dumps",
    "deduction",
)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks")
    parser.add_argument(
        "parts", nargs="*", metavar="PART", help=f"of {', '.join(PARTS)} (default: all)"
    )
    parts = parser.parse_args().parts or PARTS
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no benchmark {unknown.pop()!r}")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    print(f"{platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}")
    for part in parts:
        print(f"\n== {part}", flush=True)
        import_module(f"benchmarks.{part}").main()


main()
