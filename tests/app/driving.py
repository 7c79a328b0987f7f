"""A workbench with its own server, driven over HTTP or through Chromium."""

import http.client
import json
import shutil
import threading
from contextlib import contextmanager
from urllib.parse import urlsplit

from planefatigue.app.server import Server

CHROMIUM = next(
    filter(None, map(shutil.which, ("chromium", "google-chrome", "chromium-browser"))), None
)


class Client:
    """What the page would send, without a browser."""

    def __init__(self, address):
        self.address = address
        parts = urlsplit(address)
        self.port = parts.port
        self.token = parts.query

    def raw(self, method, path, body=None, headers=None):
        connection = http.client.HTTPConnection("127.0.0.1", self.port, timeout=300)
        try:
            connection.request(method, path, body, headers or {})
            response = connection.getresponse()
            return response.status, response.headers, response.read()
        finally:
            connection.close()

    def get(self, path="state"):
        return json.loads(self.raw("GET", f"/api/{path}?{self.token}")[2])

    def post(self, path, **fields):
        body = json.dumps({"revision": self.get()["revision"]} | fields)
        headers = {"content-type": "application/json"}
        return json.loads(self.raw("POST", f"/api/{path}?{self.token}", body, headers)[2])


@contextmanager
def serving(geometry=None, loads=None, port=0):
    server = Server(geometry, loads, port)
    thread = threading.Thread(target=server.run)
    thread.start()
    try:
        yield Client(server.address)
    finally:
        server.stop()
        thread.join()


def shows(page, status):
    """Wait for "Checked", "Preview" or another status, and give the life in passes."""
    results = page.wait_for_selector(f'#results[data-status="{status}"]', timeout=180_000)
    return float(results.get_attribute("data-passes") or "nan")


def middle(page, name):
    """The pixel at the middle of a part."""
    return page.evaluate(
        """(name) => {
          const box = document.querySelector(`[data-name="${name}"]`).getBoundingClientRect();
          return [box.x + box.width / 2, box.y + box.height / 2];
        }""",
        name,
    )


def grab(page, name):
    """Press the mouse on a part, and give that pixel."""
    page.mouse.move(*(pixel := middle(page, name)))
    page.mouse.down()
    return pixel
