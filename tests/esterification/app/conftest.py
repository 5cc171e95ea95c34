import time
from contextlib import ExitStack

import httpx
import pytest

from esterification.app.serving import serving


class Client(httpx.Client):
    """Talks to a running app as its page does."""

    def __init__(self, running):
        self.address, self.workspace = running.address, running.workspace
        url = httpx.URL(running.address)
        self.origin, self.token, self.port = (
            str(url).partition("/?")[0],
            url.params["token"],
            url.port,
        )
        super().__init__(base_url=self.origin, trust_env=False, timeout=120)
        self.get(running.address).raise_for_status()
        self.finished()

    def finished(self):
        """The latest job, once it has ended."""
        while (job := self.state()["job"])["busy"]:
            time.sleep(0.05)
        return job

    def state(self):
        return self.get("/api/state").raise_for_status().json()

    def view(self, screen):
        return self.get(f"/api/screens/{screen}").raise_for_status().json()["view"]

    def act(self, action, content=None, status=200):
        answer = self.post(f"/api/actions/{action}", json=content or {})
        assert answer.status_code == status, answer.text
        return answer.json()

    def enter(self, typed):
        return self.post("/api/set-points", json=typed).raise_for_status().json()

    def upload(self, purpose, name, content):
        return self.post(f"/api/uploads/{purpose}", params={"name": name}, content=content)

    def open(self, files, status=200):
        for name, content in files.items():
            self.upload("documents", name, content).raise_for_status()
        return self.act("open", {"names": list(files)}, status)

    def download(self, what):
        return self.get(f"/api/downloads/{what}").raise_for_status().content


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Starts an app on a free port, in an empty folder, and gives a client that has the cookie."""
    monkeypatch.chdir(tmp_path)
    with ExitStack() as stack:

        def started(scenario=None):
            client = Client(stack.enter_context(serving(scenario)))
            stack.callback(client.close)
            return client

        yield started


@pytest.fixture
def client(start):
    return start()
