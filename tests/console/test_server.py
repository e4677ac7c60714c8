"""The server's guards, tried on a console that the tests start themselves."""

import json
import signal
import socket
import time
from http.client import HTTPConnection
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

import pytest
from browsing import console
from processes import started
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from pegasus.console.dispatcher import FRAME_GAP
from pegasus.console.downloads import DOWNLOADS
from pegasus.files import LARGEST_FILE


@pytest.fixture(scope="module")
def host():
    """The parts of a console's address."""
    with console() as address:
        assert urlsplit(address).hostname == "127.0.0.1"
        yield urlsplit(address)


def request(host, path, body=None, **headers):
    connection = HTTPConnection(host.netloc, timeout=60)
    connection.request("GET" if body is None else "POST", f"{path}?{host.query}", body, headers)
    response = connection.getresponse()
    return response.status, response.read()


@pytest.mark.parametrize("query", ["", "token=", f"token={48 * '0'}", "token=%C3%A9"])
def test_without_the_token_nothing_of_the_machine_is_read_or_changed(host, query):
    stranger = host._replace(query=query)
    request(host, "/command/move_switches", '{"on": [11], "off": []}')
    for path, body in (
        *((it, None) for it in ("/frame", "/fixtures", "/task", "/chart/graph")),
        *((f"/download/{it}", None) for it in DOWNLOADS),
        *((it, "{}") for it in ("/command/reset", "/proofread", "/upload")),
    ):
        status, said = request(stranger, path, body)
        assert (status, b"with its token" in said) == (403, True)
    with pytest.raises(InvalidStatus, match="403"):
        connect(f"ws://{host.netloc}/frames?{query}", proxy=None).recv()
    assert 11 in json.loads(request(host, "/frame")[1])["switches"]
    assert host.query.partition("=")[2].encode() not in request(stranger, "/")[1]


@pytest.mark.posix
def test_the_browser_is_given_a_private_file_and_not_the_token():
    with started("console", "--port", "0", environment={"BROWSER": "echo %s"}, text=True) as server:
        try:
            address, given = (server.stdout.readline().strip() for _ in range(2))
            page = Path(url2pathname(urlsplit(given).path))
            assert request(urlsplit(address), "/frame")[0] == 200
            assert address.partition("token=")[2] not in given
            assert f'url={address}"' in page.read_text()
            assert page.parent.stat().st_mode & 0o077 == 0
        finally:
            server.send_signal(signal.SIGINT)
            server.communicate(timeout=60)
    assert not page.parent.exists()


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "example.com"},
        {"Host": "localhost.example.com"},
        {"Host": "localhost:1@example.com"},
        {"Origin": "http://example.com", "X-Forwarded-Host": "example.com"},
        {"Origin": "http://example.com"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_foreign_host_or_origin_is_refused(host, headers):
    for path, body in (("/", None), ("/command/stop", "{}")):
        assert request(host, path, body)[0] == 200
        assert request(host, path, body, **headers)[0] == 403


@pytest.mark.parametrize("name", ["localhost:8080", "127.0.0.1:1", "[::1]:9", "localhost"])
def test_a_loopback_name_may_have_any_port(host, name):
    assert request(host, "/command/stop", "{}", Host=name, Origin=f"http://{name}")[0] == 200
    forwarded = {"X-Forwarded-Host": name, "Origin": f"https://{name}"}
    assert request(host, "/command/stop", "{}", **forwarded)[0] == 200


def test_another_name_is_answered_only_if_the_option_names_it(pegasus):
    with console("--allow-host", "Hub.example.org") as address:

        def status(**headers):
            return request(urlsplit(address), "/command/stop", "{}", **headers)[0]

        assert status(Host="hub.example.org:8443", Origin="https://hub.example.org:8443") == 200
        assert status(Origin="https://hub.example.org") == 200  # the proxy has rewritten Host
        assert status(Host="hub.example.org", Origin="https://hub.example.org:8443") == 403
        assert status(Host="hub.example.org", Origin="https://example.org") == 403
        assert status(Host="example.org") == 403
    assert "no http://" in pegasus("console --allow-host http://a.example.org/", 2).stderr


def test_so_is_a_foreign_socket(host):
    for uri, origin in (
        (f"ws://{host.netloc}/frames?{host.query}", "http://example.com"),
        (f"ws://example.com:{host.port}/frames?{host.query}", None),
    ):
        with (
            socket.create_connection((host.hostname, host.port)) as ours,
            pytest.raises(InvalidStatus, match="403"),
        ):
            connect(uri, sock=ours, origin=origin).recv()


@pytest.mark.parametrize(
    "path", ["/../server.py", "/%2e%2e/server.py", "/download/..%2fserver.py", "/server.py"]
)
def test_no_path_that_a_request_names_is_read(host, path):
    assert request(host, path)[0] == 404


def test_an_upload_has_a_limit(host):
    assert request(host, "/upload", b"1" * (LARGEST_FILE + 1)) == (
        413,
        f"The limit is {LARGEST_FILE >> 20} MB.".encode(),
    )


@pytest.mark.parametrize(
    ("name", "body", "status"),
    [
        ("tick", '{"seconds": 1.0}', 404),
        ("move_switches", '{"on": ["1"], "off": []}', 400),
        ("move_switches", "[]", 400),
        ("run", "{", 400),
        ("load", '{"kind": "job", "form": {"runs": 1}}', 400),
        ("load", '{"kind": "job", "form": []}', 400),
    ],
)
def test_a_malformed_command_is_refused(host, name, body, status):
    assert request(host, f"/command/{name}", body)[0] == status


def test_a_users_mistake_is_an_answer(host):
    form = {"runs": "0", "timetable": "1 1 --.-- 9.5"}
    _, answer = request(host, "/command/load", json.dumps({"kind": "job", "form": form}))
    assert [(each["file"], each["line"]) for each in json.loads(answer)["problems"]] == [
        ("runs", None),
        ("timetable", 1),
    ]


def test_frames_are_bounded_however_fast_it_runs(host):
    form = {"source": "loop: 1 1 41\nloop 0 60"}
    request(host, "/command/load", json.dumps({"kind": "program", "form": form}))
    request(host, "/command/speed", '{"index": 99, "hurry": false}')
    start = time.monotonic()
    request(host, "/command/run", "{}")
    with connect(f"ws://{host.netloc}/frames?{host.query}", proxy=None) as frames:
        for _ in range(12):
            frames.recv(timeout=60)
    assert time.monotonic() - start >= 10 * FRAME_GAP  # a slow computer only makes this safer
    request(host, "/command/stop", "{}")


@pytest.mark.posix
@pytest.mark.parametrize("signals", [["SIGINT"], ["SIGINT", "SIGINT"], ["SIGTERM"]], ids="+".join)
@pytest.mark.sweep(3)
def test_it_ends_quietly_in_the_middle_of_a_request(signals):
    with started("console", "--port", "0", "--no-browser", text=True) as server:
        host = urlsplit(server.stdout.readline().strip())
        unfinished, idle = (HTTPConnection(host.netloc, timeout=60) for _ in range(2))
        unfinished.request("POST", f"/upload?{host.query}", b"1", {"Content-Length": "2"})
        idle.request("GET", f"/frame?{host.query}")
        assert idle.getresponse().read()
        for name in signals:
            server.send_signal(signal.Signals[name])
            assert idle.sock.recv(1) == b""  # so the console has begun to end
        said = server.communicate(timeout=60)[1]
    assert said == "The console is at that address. Press Ctrl-C to end it.\n"
    assert server.returncode == (130 if "SIGINT" in signals else -signal.SIGTERM)


def test_a_port_in_use_gets_a_clear_message(host, pegasus):
    port = host.port
    assert pegasus(f"console --port {port} --no-browser", 2).stderr.startswith(
        f"Port {port} is in use."
    )
