import subprocess
from contextlib import contextmanager

import pytest
import redis

from ..servers import Server
from ..services import eventually, free_port, program


def certificate(folder, name, subject):
    paths = folder / f"{name}.crt", folder / f"{name}.key"
    request = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", f"/CN={name}"]
    request += ["-addext", f"subjectAltName={subject}", "-out", paths[0], "-keyout", paths[1]]
    subprocess.run([program("openssl"), *request], check=True, capture_output=True)
    return paths


@contextmanager
def redis_with(certificate, key):
    """Gives its address, and a client that reaches it without TLS."""
    plain, secure = free_port(), free_port()
    options = ["--bind", "127.0.0.1", "--port", str(plain), "--tls-port", str(secure), "--save", ""]
    options += ["--tls-cert-file", certificate, "--tls-key-file", key, "--tls-auth-clients", "no"]
    process = subprocess.Popen([program("redis-server"), *options], stdout=subprocess.DEVNULL)
    try:
        with redis.Redis("127.0.0.1", plain) as client:
            eventually(client.ping, ignoring=[redis.RedisError])
            yield f"rediss://127.0.0.1:{secure}/0", client
    finally:
        process.kill()
        process.wait()


def test_a_certificate_of_ones_own_authority_is_taken(tmp_path):
    own = certificate(tmp_path, "own", "IP:127.0.0.1")
    with (
        redis_with(*own) as (url, _),
        Server(tmp_path, "--cores", "1", REDIS_URL=f"{url}?ssl_ca_certs={own[0]}") as server,
    ):
        owner = server.owner()
        owner.finished(owner.upload(), strategies=["up"], trials=1)


@pytest.mark.parametrize("fault", ["unknown authority", "another host"])
def test_no_process_talks_to_a_redis_with_a_wrong_certificate(tmp_path, fault):
    is_trusted = fault == "another host"
    wrong = certificate(tmp_path, "wrong", "DNS:other.invalid" if is_trusted else "IP:127.0.0.1")
    with redis_with(*wrong) as (url, client):
        url += f"?ssl_ca_certs={wrong[0]}" if is_trusted else ""
        client.config_resetstat()
        with Server(tmp_path, "--cores", "0", REDIS_URL=url) as server:
            server.workers.append(server.spawn("worker", "--cores", "1"))
            owner = server.owner()
            run = owner.start(owner.upload(), strategies=["up"], trials=1)
            eventually(
                lambda: "CERTIFICATE_VERIFY_FAILED" in server.log() or owner.status(run)["progress"]
            )
            assert owner.status(run)["state"] == "queued"
            assert not owner.get("/healthz").json()["broker"]
        assert set(client.info("commandstats")) == {"cmdstat_config|resetstat"}
