"""What the server refuses. Every request goes to a server that the test has started."""

import http.client
import re

import httpx
import psutil
import pytest

from esterification import load_scenario
from esterification.app import routes
from esterification.app.uploads import MOST_FILES, plain_name
from esterification.files import parameters_toml

CHANGE = {"finisher.temperature_c": "285"}


def every_request(client):
    """A request for each route of the app, so that a new route is covered too."""
    for route in routes.application(client.workspace).routes:
        yield ("POST" if "POST" in route.methods else "GET"), route.path.replace("{name}", "quit")


def test_it_listens_on_the_loopback_address_only(client):
    listening = [c.laddr for c in psutil.Process().net_connections() if c.status == "LISTEN"]
    assert [each.ip for each in listening if each.port == client.port] == ["127.0.0.1"]


@pytest.mark.parametrize("wrong", ["", "guess", "钥匙"])
def test_nothing_is_served_without_the_token_or_its_cookie(client, wrong):
    cookie = f"petopt-{client.port}={wrong}".encode()
    with httpx.Client(base_url=client.origin, trust_env=False) as stranger:
        for method, path in every_request(client):
            answer = stranger.request(
                method, path, params={"token": wrong}, headers={"Cookie": cookie}
            )
            assert (answer.status_code, "set-cookie" in answer.headers) == (403, False), path
            assert client.token not in answer.text
    assert not client.workspace.closed.is_set()


def test_the_token_gives_a_cookie_that_scripts_and_other_sites_do_not_get(start):
    first, second = start(), start()
    cookie = first.get(first.address).headers["set-cookie"]
    assert "HttpOnly" in cookie
    assert "SameSite=Strict" in cookie
    assert first.get("/").status_code == 200
    assert first.get(f"{second.origin}/", params={"token": first.token}).status_code == 403


@pytest.mark.parametrize("host", ["plant.example:{}", "127.0.0.1.example:{}", "127.0.0.1", ""])
def test_a_foreign_host_is_refused_even_with_the_token(client, host):
    for method, path in every_request(client):
        headers = {"Host": host.format(client.port)}
        answer = client.request(method, path, params={"token": client.token}, headers=headers)
        assert (answer.status_code, "set-cookie" in answer.headers) == (403, False), path


def test_a_change_from_a_foreign_origin_is_refused(client):
    origins = ["http://plant.example", "null", f"http://127.0.0.1:{client.port + 1}"]
    origins += [f"{client.origin}0", f"https://127.0.0.1:{client.port}"]
    foreign = [{"Origin": each} for each in origins] + [{"Sec-Fetch-Site": "same-site"}]
    changes = [path for method, path in every_request(client) if method == "POST"]
    for headers in foreign:
        assert {client.post(p, json=CHANGE, headers=headers).status_code for p in changes} == {403}
    assert not client.state()["trying"]
    own = {"Origin": client.origin, "Sec-Fetch-Site": "same-origin"}
    assert client.post("/api/set-points", json=CHANGE, headers=own).json()["state"]["trying"]


def test_reading_changes_nothing(client):
    assert client.get("/api/actions/quit").status_code == 405
    assert not client.workspace.closed.is_set()


def test_the_page_may_load_and_run_only_its_own_files(client):
    answer = client.get("/")
    policy = dict(
        each.split(" ", 1) for each in answer.headers["content-security-policy"].split("; ")
    )
    assert policy["default-src"] == policy["frame-ancestors"] == "'none'"
    assert policy["script-src"] == policy["connect-src"] == "'self'"
    assert "unsafe" not in answer.headers["content-security-policy"]
    assert answer.headers["x-content-type-options"] == "nosniff"
    for address in re.findall(r'(?:src|href)="([^#"]+)"', answer.text):
        assert address.startswith("/static/")
        assert client.get(address).status_code == 200


def test_no_address_reaches_a_file(client, tmp_path):
    (secret := tmp_path / "secret.toml").write_text("a plant's secret", encoding="utf-8")
    ways = ["../routes.py", "..%2Froutes.py", "..%5Croutes.py", str(secret), "secret.toml"]
    for prefix in ("/", "/static/", "/api/downloads/", "/api/screens/"):
        for way in [*ways, str(secret).replace("/", "%2F")]:
            # httpx would tidy the address first.
            connection = http.client.HTTPConnection("127.0.0.1", client.port)
            connection.request("GET", f"{prefix}{way}?token={client.token}")
            assert connection.getresponse().status in (404, 422), prefix + way
            connection.close()
    assert "secret" not in str(client.act("open", {"names": [str(secret)]}, 422))
    client.act("open-example", {"name": "../examples/paper"}, 422)
    client.act("save", {"replace": True, "path": str(secret)}, 400)


def test_an_uploaded_scenario_cannot_name_a_file_to_read(client, tmp_path):
    own = load_scenario().parameters.model_copy(update={"name": "On the disk"})
    (tmp_path / "fitted.toml").write_text(parameters_toml(own), encoding="utf-8")
    for way in (
        tmp_path / "fitted.toml",
        "../" * 12 + str(tmp_path / "fitted.toml"),
        "fitted.toml",
    ):
        scenario = f"parameters = '{way}'"
        (fault,) = client.open({"line.toml": scenario}, 422)["faults"]
        assert fault.startswith("line.toml")
        assert "Choose that file too" in fault
    sent = parameters_toml(own.model_copy(update={"name": "Sent along"}))
    client.open({"fitted.toml": sent, "line.toml": f"parameters = '{tmp_path / 'fitted.toml'}'"})
    assert client.workspace.scenario.parameters.name == "Sent along"


def test_an_upload_stays_in_the_private_folder_whatever_its_name(client, tmp_path):
    (kept := tmp_path / "kept.csv").write_bytes(b"mine")
    names = [str(kept), "../../a.csv", "..\\..\\b.csv", "C:c.csv", "..", "", "d\0.csv", "e" * 400]
    for name in names:
        assert client.upload("exports", name, b"theirs").status_code == 200
    assert {path.parent.parent for path in client.workspace.exports.files.values()} == {
        client.workspace.folder
    }
    assert (list(tmp_path.iterdir()), kept.read_bytes()) == ([kept], b"mine")


@pytest.mark.parametrize(
    ("given", "plain"),
    [
        ("化验 2024 (1).xlsx", "化验 2024 (1).xlsx"),
        ("NUL.csv", "_NUL.csv"),
        ("a.csv:stream", "a_csv_stream"),
        ("..／..／a.csv", "a.csv"),
    ],
)
def test_a_name_keeps_what_is_harmless_on_windows_too(given, plain):
    assert plain_name(given) == plain


def test_uploads_are_limited_in_size_together_and_in_number(client):
    client.workspace.exports.most_megabytes = 1
    assert client.upload("exports", "a.csv", bytes(600_000)).status_code == 200
    unstated = (bytes(100_000) for _ in range(5))
    for content in (bytes(500_000), unstated):
        answer = client.upload("exports", "b.csv", content)
        assert (answer.status_code, "b.csv is too large" in answer.text) == (413, True)
    assert [path.name for path in client.workspace.folder.rglob("*.csv")] == ["a.csv"]
    codes = [client.upload("exports", f"{n}.csv", b"1").status_code for n in range(MOST_FILES)]
    assert codes == [200] * (MOST_FILES - 1) + [413]


def test_a_stated_excess_is_refused_before_it_is_sent(client):
    for path in ("/api/uploads/documents", "/api/uploads/exports", "/api/set-points"):
        connection = http.client.HTTPConnection("127.0.0.1", client.port, timeout=20)
        connection.request(
            "POST", f"{path}?token={client.token}", headers={"Content-Length": 10**10}
        )
        assert connection.getresponse().status == 413
        connection.close()


@pytest.mark.parametrize(
    "body", [b"[", b"[]", b'{"a": {}}', b"\xff", b"[" * 5000, rb'{"a": "\ud800"}']
)
def test_what_is_no_form_gets_a_plain_refusal(client, body):
    for path in ("/api/set-points", "/api/forms/setup", "/api/actions/edit"):
        assert client.post(path, content=body).status_code == 400
