"""The server answers its own page, and nothing else."""

import json
import re
import signal
import subprocess
import sys

import pytest

from planefatigue.base import limits
from tests.app.driving import Client
from tests.panels import ROOT


def cookie_of(client):
    status, headers, _ = client.raw("GET", f"/?{client.token}")
    assert status == 200 and "HttpOnly; SameSite=Strict" in headers["set-cookie"]
    assert "default-src 'self'" in headers["content-security-policy"]
    return {"cookie": headers["set-cookie"].partition(";")[0]}


def test_a_request_without_the_token_is_refused(client):
    wrong = {"cookie": f"planefatigue-{client.port}=wrong"}
    for path in ("/", "/main.js", "/api/state", "/api/state?token=", "/?token=%C3%A9", "/nothing"):
        for headers in ({}, wrong):
            status, sent, _ = client.raw("GET", path, headers=headers)
            assert (status, sent["set-cookie"]) == (403, None)
    assert client.raw("POST", "/api/change/save", "{}")[0] == 403


def test_the_cookie_opens_only_the_pages_own_files(client):
    cookie = cookie_of(client)
    assert client.token.partition("=")[2] not in cookie["cookie"]
    assert client.raw("GET", "/main.js", headers=cookie)[0] == 200
    assert client.raw("GET", "/api/state", headers=cookie)[0] == 403
    assert b"Which method" in client.raw("GET", "/docs/which-method.md", headers=cookie)[2]
    local = {"host": f"localhost:{client.port}"}
    assert client.raw("GET", f"/api/state?{client.token}", headers=local)[0] == 200


@pytest.mark.parametrize("name", ["../outside.toml", "/etc/outside.toml"])
def test_the_page_names_no_file_outside_its_folder(client, name):
    for route in ("open", "change/save_as", "change/load_file"):
        assert "where the workbench was started" in client.post(route, name=name)["error"]


def test_another_origin_or_host_is_refused_even_with_the_token(client):
    cookie = cookie_of(client)
    own = f"http://127.0.0.1:{client.port}"
    body = json.dumps({"revision": client.get()["revision"]})

    def pin(query="", **headers):
        headers = {key.replace("_", "-"): value for key, value in headers.items()}
        headers |= cookie | {"content-type": "application/json"}
        return client.raw("POST", f"/api/change/pin?{query}", body, headers)[0]

    for origin in ("http://other.invalid", "null", f"{own}0", own.replace("http", "https")):
        assert pin(origin=origin) == pin(client.token, origin=origin) == 403
    assert pin(client.token, host=f"other.invalid:{client.port}") == 403
    assert pin() == pin(origin=own, sec_fetch_site="same-site") == 403
    assert client.get()["pins"] == []
    assert pin(origin=own, x_token=client.token.partition("=")[2]) == 200 and client.get()[
        "pins"
    ] == ["Design 1"]


def test_only_the_pages_own_files_are_served(client):
    for path in ("/../server.py", "/%2e%2e/server.py", "/pair.toml", "/docs", "/openapi.json"):
        assert client.raw("GET", f"{path}?{client.token}")[0] == 404


def test_requests_have_the_readers_limits(client, monkeypatch):
    large = {"content-length": str(limits.TOML_BYTES + 1)}
    assert client.raw("POST", f"/api/change/edit?{client.token}", headers=large)[0] == 413
    monkeypatch.setattr(limits, "TABLE_BYTES", 10)
    path = f"/api/table?{client.token}&revision={client.get()['revision']}&name=big.csv"
    for body in (b"Nxx\n100\n-20\n", iter([b"Nxx\n100\n-20\n"])):  # with its size, and without
        error = json.loads(client.raw("POST", path, body)[2])["error"]
        assert error.startswith("big.csv: 12 bytes are more than the limit of 10")


@pytest.mark.skipif(sys.platform == "win32", reason="Ctrl+C cannot be sent to one process")
def test_the_command_prints_its_address_first_and_unsaved_changes_last(cli):
    line = [sys.executable, "-m", "planefatigue", "app", "--no-browser"]
    with subprocess.Popen(line, stdout=subprocess.PIPE, text=True, cwd=ROOT) as process:
        try:
            address = process.stdout.readline().strip()
            assert re.fullmatch(r"http://127\.0\.0\.1:\d+/\?token=[\w-]{43}", address)
            client = Client(address)
            client.post("change/edit", edits=[{"op": "set", "path": ["thickness"], "value": 3}])
            assert "never replaced" in client.post("change/save")["error"]
            assert client.post("example", name="Frame bay")["file"] == "frame_bay.toml"
            assert "cannot be used" in cli(f"app plate.toml --port {client.port}", code=2).stderr
            process.send_signal(signal.SIGINT)
            assert "+thickness = 3\n" in process.stdout.read() and process.wait() == 0
        finally:
            process.kill()
