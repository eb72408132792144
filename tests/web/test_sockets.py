import json
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

from ..servers import receive


def follow(socket, strategy, frames=()):
    """Watch until the run is done and all its frames are here. Returns them, and its last state."""
    frames, state = list(frames), {}
    socket.send(json.dumps({"watch": {strategy: len(frames)}}))
    while True:
        state |= (message := receive(socket))
        frames += message.get("frames", [])
        status = state["status"]
        if status["state"] == "done" and len(frames) == status["frames"][strategy]:
            return frames, status, state["results"]


def test_the_frames_add_up_to_the_plan_and_resume_where_they_left_off(owner):
    run = owner.start(owner.example("continental"), strategies=["mixed"], trials=3)
    with owner.socket(f"/runs/{run}/") as socket:
        frames, _, results = follow(socket, "mixed")
    loads = {
        d: load
        for frame in frames
        for d, load in zip(frame["directions"], frame["loads"], strict=True)
    }
    links = owner.get(f"/runs/{run}/plans/mixed.json").json()["links"]
    sides = [link[way] for link in links for way in ("forward", "reverse")]
    assert [loads.get(d, [0, 0, 0]) for d in range(len(sides))] == [
        list(side.values())[:3] for side in sides
    ]
    assert max(len(frame["directions"]) for frame in frames) < len(sides) / 2
    assert "Audit passed" in results["verdict"]
    with owner.socket(f"/runs/{run}/") as socket:
        assert follow(socket, "mixed", frames[:20])[0] == frames


def test_fifty_viewers_reach_the_same_final_state(owner):
    traffic = {"demands": 1000}
    run = owner.start(
        owner.example("us20"), strategies=["sh-sfp", "up"], traffic=traffic, trials=400
    )
    with ExitStack() as stack, ThreadPoolExecutor(50) as pool:
        sockets = [stack.enter_context(s) for s in pool.map(owner.socket, [f"/runs/{run}/"] * 50)]
        first, *others = pool.map(follow, sockets, ["sh-sfp"] * 50)
    assert first[1]["trialsDone"] == 800
    assert "So far" not in first[2]["verdict"]
    assert others == [first] * 49


def test_a_socket_idle_for_thirty_seconds_still_gets_what_is_pushed(servers):
    owners = [servers(kind)[1] for kind in ("embedded", "team")]
    paths = [o.scenario(o.finished(o.upload(), strategies=["sh-sfp"], trials=1)) for o in owners]
    with ExitStack() as stack:
        idle = [
            stack.enter_context(o.socket(p, ping_interval=None))
            for o, p in zip(owners, paths, strict=True)
        ]
        assert [receive(socket)["scenario"]["down"] for socket in idle] == [[], []]
        time.sleep(32)
        for visitor, path, socket in zip(owners, paths, idle, strict=True):
            with visitor.socket(path) as other:
                # One of the two may by chance be found by the slow poll that backs up the broker.
                heard = []
                for risk in ("link:AB", "link:CD"):
                    other.send(json.dumps({"do": "fail", "risks": [risk]}))
                    heard.append(receive(socket))
            assert heard[1]["scenario"]["down"] == ["link:AB", "link:CD"]
            assert any(message["pushed"] for message in heard)


def test_nonsense_on_a_socket_gets_an_answer_and_changes_nothing(owner):
    run = owner.finished(owner.upload(), strategies=["sh-sfp"], trials=1)
    with owner.socket(owner.scenario(run)) as socket:
        receive(socket)
        for text, message in (
            ("{", "did not understand"),
            ('{"do": "fail", "risks": [7]}', "did not understand"),
            ('{"do": "fail", "risks": ["link:XY"]}', "has no link 'XY'"),
            ('{"do": "show", "strategies": ["npp"]}', "has no plan for 'npp'"),
        ):
            socket.send(text)
            assert message in receive(socket)["error"]
        socket.send('{"do": "fail", "risks": ["link:AB"]}')
        assert receive(socket)["scenario"]["length"] == 1
