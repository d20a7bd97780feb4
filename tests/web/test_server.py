"""The page's server, asked as its page asks, and as it must not be."""

import base64
import http.client
import io
import json
import shlex
import socket
from contextlib import closing
from urllib.parse import urlencode, urlsplit

import psutil
import pytest

import trisight as ts
from support.strict import assert_close, assert_equal


def request(address, method, path, body=None, **headers):
    with closing(http.client.HTTPConnection(urlsplit(address).netloc, timeout=60)) as connection:
        connection.request(method, path, body, headers)
        response = connection.getresponse()
        return response.status, response.read(), response.headers


def ask(address, name, **question):
    status, body, _ = request(address, "POST", f"/api/{name}", json.dumps(question))
    assert status == 200, body
    return json.loads(body.splitlines()[-1])


def upload(address, files):
    query = [pair for n, own in files.items() for pair in (("name", n), ("size", len(own)))]
    path = f"/api/open?{urlencode(query)}"
    return json.loads(request(address, "POST", path, b"".join(files.values()))[1])


def opened(address, *paths):
    found = upload(address, {str(path): path.read_bytes() for path in paths})
    return {"document": found["document"], "object": 0}


def downloaded(address, format, **question):
    return io.BytesIO(
        base64.b64decode(ask(address, "download", format=format, **question)["content"])
    )


def test_it_listens_on_the_local_address_alone(address):
    port = urlsplit(address).port
    own = [one for child in psutil.Process().children() for one in child.net_connections()]
    assert address == f"http://127.0.0.1:{port}/"
    assert {one.laddr.ip for one in own if one.laddr.port == port} == {"127.0.0.1"}


def test_another_host_or_origin_is_refused(address):
    port = urlsplit(address).port
    for method, path in ("GET", "/"), ("GET", "/api/start"), ("POST", "/api/open"):
        for host in "example.org", f"example.org:{port}", f"127.0.0.1.example.org:{port}", "":
            assert request(address, method, path, Host=host)[0] == 403
        for origin in "http://example.org", "null", f"http://127.0.0.1:{port + 1}":
            assert request(address, method, path, Origin=origin)[0] == 403
    local = f"localhost:{port}"
    status, _, headers = request(address, "GET", "/", Host=local, Origin=f"http://{local}")
    assert status == 200 and "default-src 'self'" in headers["content-security-policy"]


def test_no_path_that_a_request_names_is_read(address, data, tmp_path):
    real = data / "real" / "2024YR4.obs"
    for path in "/../_app.py", "/%2e%2e/_app.py", "/static/app.js", f"/{real}":
        assert request(address, "GET", path)[0] == 404
    assert "is empty" in upload(address, {str(real): b""})["error"]
    assert "document" not in upload(address, {"pasted.txt": str(real).encode()})
    assert "open it again" in ask(address, "objects", document=str(real))["error"]
    ts.write_orbits(ts.fit(real), saved := tmp_path / "craft.json")
    said = ask(address, "night", **opened(address, real), site=str(saved))["error"]
    assert "not in the MPC's list" in said


def test_an_upload_is_limited_whether_or_not_it_tells_its_size(address):
    largest = json.loads(request(address, "GET", "/api/start")[1])["largest"]
    assert request(address, "POST", "/api/open", **{"Content-Length": largest + 1})[0] == 413
    pieces = iter([b" " * largest, b" "])
    assert request(address, "POST", "/api/open?name=a&size=1", pieces)[0] == 413


@pytest.mark.parametrize("body", ["", "[]", "{}", '{"document": [], "object": "x"}'])
def test_a_request_that_the_page_would_not_make_is_refused(address, body):
    assert request(address, "POST", "/api/fit", body)[0] == 400


def test_the_command_line_gives_the_orbit_that_is_downloaded(address, data, run):
    paths = data / "real" / "2023DW.obs", data / "real" / "2024YR4.obs"
    about = opened(address, *paths) | {"object": 1}
    words = ask(address, "positions", **about)["word"]
    choices = {"exclude": [words[16], "night:2024-12-27", "site:703"], "keep": [words[1]]}
    about["work"] = {"choices": choices | {"sigmas": {"W74": 0.25}, "reject_chi2": 3}}
    status, out, _ = run(*shlex.split(ask(address, "fit", **about)["command"])[1:], "--format=json")
    assert status == 0 and json.loads(out) == json.load(downloaded(address, "json", **about))
    assert json.loads(out)[0]["n_used"] < 300


def test_files_whose_lines_coincide_have_words_of_their_own(address, data):
    lines = (data / "real" / "2024YR4.obs").read_bytes().splitlines(keepends=True)
    about = upload(address, {"a": b"".join(lines[:100]), "b": b"".join(lines[100:])}) | {
        "object": 0
    }
    positions = ask(address, "positions", **about)
    work = {"choices": {"exclude": [positions["word"][140]]}}
    states = ask(address, "fit", **about, work=work)["residuals"]["state"]
    assert [k for k, code in enumerate(states) if positions["states"][code] == "excluded"] == [140]


def test_the_orbit_downloads_in_every_format(address, data):
    path = data / "real" / "2024YR4.obs"
    about, fit = opened(address, path), ts.fit(path)
    formats = json.loads(request(address, "GET", "/api/start")[1])["formats"]
    files = {
        name: downloaded(address, name, **about, start="2025-01-01", stop="2025-02-01")
        for name in formats
    }
    assert files.pop("spk").read(7) == b"DAF/SPK" and b"CCSDS_OEM" in files.pop("oem").read()
    assert files.pop("residuals").read().count(b"\n") == 1 + fit.n_obs
    for name, file in files.items():
        assert_close(ts.read_orbits(file)[0].elements.q_au, fit.orbit.elements.q_au, 1e-3, 0, name)


def test_an_ambiguous_fits_other_orbit_can_be_picked(address, data):
    path = data / "real" / "2007VV7.obs"
    about, fit = opened(address, path) | {"work": {"orbit": 1}}, ts.fit(path)
    assert len(ask(address, "fit", **about)["orbits"]) == 1 + len(fit.alternatives)
    [orbit] = ts.read_orbits(downloaded(address, "json", **about))
    assert_equal(orbit.state, fit.alternatives[0].state)


def test_files_named_on_the_command_line_are_open_from_the_start(serve, data):
    with serve(data / "formats" / "MPCORB.excerpt.DAT") as address:
        about = {"document": json.loads(request(address, "GET", "/api/start")[1])["document"]}
        assert ask(address, "objects", **about)["rows"][0][:2] == ["1", "saved"]
        assert ask(address, "fit", **about, object=0)["plan"]["planets"]
        assert ask(address, "night", **about, site="G96", date="2025-03-01")["objects"]


def test_an_orbit_from_before_the_planetary_ephemeris_is_shown_without_planets(address):
    ts.write_orbits(
        ts.Orbit(1863751.5, [1, 0, 0, 0, 0.02, 0], model="two-body"), file := io.BytesIO()
    )
    plan = ask(address, "fit", **upload(address, {"old.json": file.getvalue()}), object=0)["plan"]
    assert plan["path"] and not plan["planets"]


def test_ctrl_c_ends_a_search_quietly(serve, data):
    with serve() as address:
        question = opened(address, data / "real" / "2014UR.csv") | {
            "body": "Earth",
            "stop": "2600-01-01",
        }
        connection = http.client.HTTPConnection(urlsplit(address).netloc)
        connection.request("POST", "/api/risk", json.dumps(question))
        lines = connection.getresponse()
        assert "progress" in json.loads(lines.readline())
    with closing(connection):
        assert all("progress" in json.loads(line) for line in lines)


def test_the_librarys_warnings_reach_the_page(address, data):
    text = (data / "real" / "2024YR4.obs").read_bytes().replace(b"2024 12 25", b"2024 13 25")
    remarks = ask(address, "objects", **upload(address, {"a.obs": text}))["remarks"]
    assert remarks[0] == "1 line of a.obs left out"


def test_a_busy_port_or_a_bad_file_ends_the_command_at_once(run, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        status, out, said = run("serve", "--no-browser", "--port", taken.getsockname()[1])
    assert (status, out) == (2, "") and "choose another --port" in said
    assert run("serve", "--no-browser", "--port", 0, tmp_path / "absent.obs")[:2] == (2, "")
