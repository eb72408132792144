"""The cores and the memory that this process may use, a container's limits included."""

import os
import resource
from collections.abc import Iterator
from contextlib import suppress
from math import ceil
from pathlib import Path
from typing import NamedTuple

import psutil


class Memory(NamedTuple):
    total: int
    available: int


def available_cores(root: Path = Path("/")) -> int:
    has_affinity = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    for group in _groups(root, "cpu"):
        for files in (["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]):
            # No quota is "max" in version 2 of control groups, and -1 in version 1.
            with suppress(OSError, ValueError):
                quota, period = map(int, " ".join((group / f).read_text() for f in files).split())
                if quota > 0:
                    cores = min(cores, ceil(quota / period))
    return cores


def memory(root: Path = Path("/")) -> Memory:
    total, available = psutil.virtual_memory()[:2]
    if (address_space := resource.getrlimit(resource.RLIMIT_AS)[0]) != resource.RLIM_INFINITY:
        total, available = min(total, address_space), min(available, address_space)
    for group in _groups(root, "memory"):
        for file, held in (("memory.max", "anon"), ("memory.limit_in_bytes", "total_rss")):
            with suppress(OSError, ValueError, KeyError):
                limit = int((group / file).read_text())
                used = dict(map(str.split, (group / "memory.stat").read_text().splitlines()))
                total, available = min(total, limit), min(available, limit - int(used[held]))
    return Memory(total, available)


def _groups(root: Path, controller: str) -> Iterator[Path]:
    """This process's control group and those above it. A container sees its own as the top one."""
    with suppress(OSError):
        for line in (root / "proc/self/cgroup").read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if not controllers or controller in controllers.split(","):
                mount = root / "sys/fs/cgroup" / (controllers and controller)
                own = Path(path.lstrip("/"))
                yield from (mount / group for group in (own, *own.parents))


def be_killed_first() -> None:
    """When memory runs out, Linux is to kill this process, and not the server or the database."""
    with suppress(OSError):
        Path("/proc/self/oom_score_adj").write_text("1000")
