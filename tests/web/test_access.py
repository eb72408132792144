"""Walks every route and socket as a stranger, as another user and as a viewer."""

import json
import re
import subprocess
import sys
import uuid

import pytest
from websockets.exceptions import ConnectionClosed, InvalidStatus

from ..servers import RING, Visitor, clean_environment, receive

LIST_ROUTES = """
import django, json
django.setup()
from django.urls import get_resolver
from frontend.routing import websocket_routes

def walk(patterns, above=""):
    for each in patterns:
        route = above + str(each.pattern)
        yield from walk(each.url_patterns, route) if hasattr(each, "url_patterns") else [route]

print(json.dumps([list(walk(get_resolver().url_patterns)), list(walk(websocket_routes))]))
"""
OPEN_TO_ALL = {"healthz", "sign-in/", "sign-in/<slug:secret>"}
# These take a POST and change nothing that belongs to the owner.
VIEWERS_MAY_POST = {"runs/<int:key>/lab/", "api/v1/runs/<int:key>/failures"}
BODIES = {
    "checks": {"strategy": "igp"},
    "fixes": {"strategy": "igp"},
    "failures": {"strategy": "up", "risks": ["link:AB"]},
    "sweeps": {"strategy": "up"},
}
QUERIES = {
    "api/v1/runs/<int:key>/repairs/<slug:strategy>": "?destination=A",
    "api/v1/networks/<int:key>/configuration": "?to=frr&igp=isis",
    "api/v1/runs/<int:key>/configuration/<slug:strategy>": "?to=junos",
}
TABLES = ("network", "version", "run", "share", "study")


@pytest.fixture(scope="module")
def routes(tmp_path_factory):
    environment = clean_environment(
        DJANGO_SETTINGS_MODULE="netprotect.settings",
        NETPROTECT_DATA_DIR=str(tmp_path_factory.mktemp("routes")),
    )
    pages, sockets = json.loads(
        subprocess.check_output([sys.executable, "-c", LIST_ROUTES], env=environment)
    )
    assert len(pages) > 45
    assert len(sockets) == 2
    return list(dict.fromkeys(pages)), sockets


def new_name():
    return f"user-{uuid.uuid4().hex[:8]}"


def address(route, keys):
    """The route, filled in with things of the owner's."""
    kind = re.search(r"(\w+)/<\w+:key>", route)
    extension = "json" if "network." in route else "csv"
    values = {"key": kind and keys[kind[1]], "strategy": "up", "name": "links", "secret": "none"}
    values |= {"strategy": "igp"} if "repairs" in route else {}
    path = re.sub(r"<(?:\w+:)?(\w+)>", lambda m: str(values.get(m[1], extension)), route)
    return f"/{path}{QUERIES.get(route, '')}"


def answers(visitor, route, keys, *, with_token=True):
    path = address(route, keys)
    if route.startswith("api/") and with_token and "key>" in route:
        path, body = path.removeprefix("/api/v1"), BODIES.get(path.rpartition("/")[2], {})
        found = {"GET": visitor.api("GET", path), "POST": visitor.api("POST", path, json=body)}
    else:
        found = {"GET": visitor.get(path), "POST": visitor.post(path)}
    return {method: answer for method, answer in found.items() if answer.status_code != 405}


def test_every_route_and_socket_keeps_out_those_who_have_no_right(owner, routes):
    server, (pages, sockets), viewer_name = owner.server, routes, new_name()
    network = owner.upload(RING | {"name": "Confidential"})
    run = owner.finished(network, strategies=["up", "igp"], trials=1)
    study = owner.post("/studies/", {"study": "facility", "trials": "1"}).headers["location"]
    keys = {
        "networks": network,
        "runs": run,
        "scenarios": owner.scenario(run).split("/")[2],
        "studies": study.split("/")[2],
        "tokens": server.sql("SELECT min(id) FROM frontend_apitoken")[0][0],
    }
    stranger, other, viewer = Visitor(server), owner.invite(new_name()), owner.invite(viewer_name)
    owner.post(f"/networks/{network}/share/", {"user": viewer_name, "right": "view"})
    stored = [server.sql(f"SELECT id FROM simulations_{table} ORDER BY id") for table in TABLES]

    for route in set(pages) - OPEN_TO_ALL:
        for method, answer in answers(stranger, route, keys, with_token=False).items():
            sent_away = answer.headers.get("location", "").startswith("/sign-in/?next=")
            refused = answer.status_code == (404 if route == "api/v1/" else 401)
            assert sent_away or refused, (method, route, answer.status_code)

    for route in (route for route in pages if "key>" in route):
        tried = answers(other, route, keys)
        assert {answer.status_code for answer in tried.values()} == {404}, route
        for method, answer in answers(viewer, route, keys).items():
            if route.startswith(("studies", "account")):
                allowed = {404}
            elif (method == "POST" and route not in VIEWERS_MAY_POST) or route.endswith(
                ("/add/", "/edit/", "/compare/", "/optimize/", "/fix/", "/check/")
            ):
                allowed = {403}
            elif route.startswith("api/") and "configuration" in route:
                # The viewer gets as far as hearing that this ring has nothing to write.
                allowed = {400}
            else:
                allowed = {200, 302}
            assert answer.status_code in allowed, (method, route, answer.text[:200])
    assert "Confidential" not in other.get("/").text + other.api("GET", "/networks").text
    assert "Confidential" in viewer.get("/").text
    assert other.get("/people/").status_code == other.post("/people/").status_code == 403

    for route in sockets:
        path = address(route, keys).removeprefix("/ws")
        for refused in (stranger, other):
            with refused.socket(path) as socket, pytest.raises(ConnectionClosed, match="4403"):
                socket.recv(60)
        with viewer.socket(path) as socket:
            assert receive(socket).keys() & {"status", "scenario"}
    with viewer.socket(f"/scenarios/{keys['scenarios']}/") as socket:
        socket.send(json.dumps({"do": "fail", "risks": ["link:AB"]}))
        assert "not change it" in receive(socket, lambda message: "error" in message)["error"]
    assert stored == [
        server.sql(f"SELECT id FROM simulations_{table} ORDER BY id") for table in TABLES
    ]


def test_an_editor_can_run_but_neither_share_nor_delete(owner):
    network, name = owner.upload(), new_name()
    editor, theirs = owner.invite(name), owner.finished(network, strategies=["up"], trials=1)
    owner.post(f"/networks/{network}/share/", {"user": name, "right": "edit"})
    run = editor.finished(network, strategies=["up"], trials=1)
    assert owner.status(run)["state"] == "done"
    for path in (
        f"/networks/{network}/share/",
        f"/networks/{network}/delete/",
        f"/runs/{theirs}/delete/",
    ):
        assert editor.post(path).status_code == 403


def test_taking_a_share_back_closes_the_sockets_that_are_open(owner):
    network, name = owner.upload(), new_name()
    viewer, run = owner.invite(name), owner.finished(network, strategies=["up"], trials=1)
    owner.post(f"/networks/{network}/share/", {"user": name, "right": "view"})
    with viewer.socket(f"/runs/{run}/") as socket:
        receive(socket)
        owner.post(f"/networks/{network}/share/", {"user": name, "right": "none"})
        socket.send(json.dumps({"watch": {"up": 0}}))
        with pytest.raises(ConnectionClosed, match="4403"):
            receive(socket)


@pytest.mark.parametrize("origin", ["http://127.0.0.1:1", "https://elsewhere.invalid", "null"])
def test_a_socket_from_another_origin_is_refused(owner, origin):
    run = owner.finished(owner.upload(), strategies=["up"], trials=1)
    with pytest.raises(InvalidStatus, match="403"):
        owner.socket(f"/runs/{run}/", origin=origin)


def test_a_form_without_its_token_or_from_another_origin_is_refused(owner):
    path, token = f"/networks/{owner.upload()}/delete/", owner.http.cookies["csrftoken"]
    assert owner.http.post(path).status_code == 403
    headers = {"X-CSRFToken": token, "Origin": "https://elsewhere.invalid"}
    assert owner.http.post(path, headers=headers).status_code == 403
    assert owner.post(path).status_code == 302


def test_an_unknown_host_name_is_refused_with_the_remedy(owner):
    answer = owner.get("/", headers={"Host": "elsewhere.invalid"})
    assert answer.status_code == 400
    assert "NETPROTECT_URL" in answer.text


def test_pages_allow_only_our_own_scripts_and_show_no_debugging(owner):
    answer = owner.get("/no-such-page")
    assert "script-src 'self';" in answer.headers["content-security-policy"]
    assert "unsafe" not in answer.headers["content-security-policy"]
    assert "URLconf" not in answer.text


def test_a_session_is_not_enough_for_the_api(owner):
    assert owner.get("/api/v1/networks").status_code == 401
