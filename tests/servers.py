"""`netprotect serve` as users start it, and a signed-in visitor."""

import json
import os
import re
import sqlite3
import subprocess
import sys
from contextlib import closing

import httpx
import psycopg
from websockets.sync.client import connect

from .services import eventually, free_port, kill_family

NETPROTECT = (sys.executable, "-m", "netprotect")
RING = {
    "format": "netprotect-network",
    "version": 1,
    "name": "Ring",
    "unit": "Gb/s",
    "nodes": [{"id": name} for name in "ABCD"],
    "links": [
        {"id": ends, "source": ends[0], "target": ends[1], "capacity": 100}
        for ends in ("AB", "BC", "CD", "DA", "AC")
    ],
    "demands": [{"id": "d1", "source": "A", "target": "B", "bandwidth": 2.5}],
}


def clean_environment(**more):
    ours = ("NETPROTECT_", "DATABASE_URL", "REDIS_URL", "PYTHONPATH", "DJANGO_")
    return {name: value for name, value in os.environ.items() if not name.startswith(ours)} | more


class Server:
    def __init__(self, folder, *options, command=NETPROTECT, **environment):
        self.folder, self.options, self.command, self.port = folder, options, command, free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.environment = clean_environment(
            NETPROTECT_DATA_DIR=str(folder / "data"), **environment
        )
        self.process, self.workers = None, []
        folder.mkdir(exist_ok=True)

    def __enter__(self):
        return self.start()

    def __exit__(self, *error):
        for worker in self.workers:
            kill_family(worker.pid)
            worker.wait()
        self.stop()
        print(self.log())

    def spawn(self, *arguments, **environment):
        with (self.folder / "log").open("a") as log:
            return subprocess.Popen(
                [*self.command, *arguments],
                env=self.environment | environment,
                cwd=self.folder,
                stdout=log,
                stderr=log,
            )

    def log(self):
        return (self.folder / "log").read_text()

    def _links(self):
        return re.findall(r"http\S+/sign-in/\S+", self.log())

    def start(self):
        self.process = self.spawn("serve", "--port", str(self.port), *self.options)
        before = len(self._links())
        try:
            eventually(lambda: len(self._links()) > before or self.process.poll() is not None)
        except AssertionError:
            # The check below then fails, with the log.
            self.stop()
        assert self.process.poll() is None, self.log()
        self.link = self._links()[-1]
        return self

    def stop(self):
        if self.process.poll() is None:
            self.process.terminate()
            self.process.wait(30)

    def add_worker(self, cores=1):
        """With a data folder of its own, as on another machine."""
        folder = str(self.folder / f"worker{len(self.workers)}")
        self.workers.append(self.spawn("worker", "--cores", str(cores), NETPROTECT_DATA_DIR=folder))
        return self.workers[-1]

    def run(self, *arguments):
        done = subprocess.run(
            [*self.command, *arguments],
            env=self.environment,
            cwd=self.folder,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        return done.stdout.strip()

    def sql(self, statement):
        url = self.environment.get("DATABASE_URL")
        database = self.folder / "data" / "netprotect.sqlite3"
        opened = psycopg.connect(url) if url else sqlite3.connect(database, timeout=60)
        with closing(opened) as connection:
            cursor = connection.execute(statement)
            rows = cursor.fetchall() if cursor.description else []
            connection.commit()
            return rows

    def owner(self):
        """Signed in by the link that was printed, the first time."""
        link, self.link = self.link, None
        return Visitor(self, link or self.run("signin"))


class Visitor:
    def __init__(self, server, link=None):
        self.server = server
        self.http = httpx.Client(base_url=server.url, timeout=120, trust_env=False)
        self.get, self._token = self.http.get, None
        self.get(link or "/sign-in/", follow_redirects=True)

    def post(self, path, data=None, **more):
        headers = {"X-CSRFToken": self.http.cookies["csrftoken"]}
        return self.http.post(path, data=data, headers=headers, **more)

    def invite(self, name):
        page = self.post("/people/", {"do": "add", "name": name}).text
        return Visitor(self.server, re.search(r'id="invitation">([^<]+)', page)[1])

    @property
    def token(self):
        if not self._token:
            page = self.post("/account/", {"do": "token", "name": "tests"}).text
            self._token = re.search(r'id="new-token">([^<]+)', page)[1]
        return self._token

    def api(self, method, path, **more):
        headers = {"Authorization": f"Bearer {self.token}"}
        return self.http.request(method, f"/api/v1{path}", headers=headers, **more)

    def upload(self, document=RING):
        answer = self.api("POST", "/networks", files={"files": ("n.json", json.dumps(document))})
        assert answer.status_code == 201, answer.text
        return answer.json()["id"]

    def example(self, name):
        return int(
            self.post("/examples/open/", {"example": name}).headers["location"].split("/")[2]
        )

    def start(self, network, **asked):
        answer = self.api("POST", f"/networks/{network}/runs", json=asked)
        assert answer.status_code == 201, answer.text
        return answer.json()["id"]

    def status(self, run):
        return self.api("GET", f"/runs/{run}").json()

    def ended(self, run, seconds=240):
        def look():
            status = self.status(run)
            return status["state"] not in ("queued", "running") and status

        return eventually(look, seconds, ignoring=[httpx.TransportError])

    def finished(self, network, **asked):
        run = self.start(network, **asked)
        status = self.ended(run)
        assert status["state"] == "done", status
        return run

    def rows(self, run):
        return self.api("GET", f"/runs/{run}/results?curves=true").json()["rows"]

    def scenario(self, run):
        return self.post(f"/runs/{run}/lab/").headers["location"]

    def socket(self, path, origin=None, **more):
        cookies = "; ".join(f"{name}={value}" for name, value in self.http.cookies.items())
        return connect(
            f"ws://127.0.0.1:{self.server.port}/ws{path}",
            origin=origin or self.server.url,
            additional_headers={"Cookie": cookies},
            proxy=None,
            max_size=None,
            open_timeout=60,
            **more,
        )


def receive(socket, wanted=lambda message: True):
    """The next message that is wanted."""
    while not wanted(message := json.loads(socket.recv(120))):
        pass
    return message
