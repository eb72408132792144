"""The OpenConfig files against the YANG models, which `.ci/run` fetches."""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from simulations.export import export_tunnels

from ..services import lacking, program
from .cases import random_plan


@pytest.fixture(scope="module")
def complaints(tmp_path_factory):
    yanglint, source = program("yanglint"), os.environ.get("NETPROTECT_YANG_MODELS")
    if not source:
        lacking("OpenConfig's models in NETPROTECT_YANG_MODELS")
    models = Path(shutil.copytree(source, tmp_path_factory.mktemp("yang") / "models"))
    # This release allows MPLS on a condition that nothing can meet: it looks one level too high,
    # for a type that no module defines.
    root = models / "openconfig-network-instance.yang"
    meant = "config/type = 'oc-ni-types:DEFAULT_INSTANCE'"
    root.write_text(root.read_text().replace("../config/type = 'DEFAULT'", meant))
    # It names two identities of another module without that module's prefix.
    te = models / "openconfig-mpls-te.yang"
    te.write_text(re.sub(r"= '(P2P|EXPLICITLY_DEFINED)'", r"= 'oc-mplst:\1'", te.read_text()))
    # Its patterns have POSIX anchors, which YANG takes for plain characters.
    inet = models / "openconfig-inet-types.yang"
    inet.write_text(re.sub(r"(?<=')\^|\$(?=')", "", inet.read_text()))
    types = [models / f"openconfig-{name}-types.yang" for name in ("network-instance", "mpls")]

    def check(texts):
        files = [models / f"{number}.json" for number in range(len(texts))]
        for file, text in zip(files, texts, strict=True):
            file.write_text(text)
        # Without --present, the BGP model that the root imports would want an AS number.
        flags = ["-Q", "-ii", "--present", "-t", "config", "-p", models]
        command = [yanglint, *flags, root, *types, *files]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
        return done.stderr or done.returncode

    return check


def test_every_kind_of_plan_is_valid(complaints):
    plans = [random_plan(seed, "npp", shortfall="reject") for seed in (1, 2)]
    plans += [random_plan(seed, "mixed") for seed in (2, 3)]
    texts = [file.text for plan in plans for file in export_tunnels(plan, "openconfig").files]
    assert all(word in "".join(texts) for word in ("-s2", "LINK_NODE", "LINK_PROT", "UNPROTECTED"))
    assert not complaints(texts)


@pytest.mark.parametrize(
    ("right", "wrong", "named"),
    [
        ('"explicit-path-name": "np-', '"explicit-path-name": "gone-', "gone-"),
        ('"address": "10.', '"address": "300.', "300."),
        ('"STRICT"', '"TIGHT"', "TIGHT"),
        ('"destination"', '"target"', "target"),
    ],
)
def test_the_validation_can_fail(complaints, right, wrong, named):
    text = export_tunnels(random_plan(2, "sh-sfp"), "openconfig").files[0].text
    assert named in complaints([text.replace(right, wrong)])
