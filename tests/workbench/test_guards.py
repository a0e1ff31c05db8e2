"""Who may use the workbench. Every request here goes to the test's own server."""

import re
import socket
import stat
from http.client import HTTPConnection

import httpx
import pytest

from outagestats import OutagestatsError
from outagestats.ingest.formats import limits
from outagestats.workbench.app import ROUTES
from outagestats.workbench.files.uploads import safe_name
from tests.helpers import snapshot
from tests.workbench.harness import SCREENS, User, serving, words

LOG = b"feeder,started_at,ended_at,kva_out\nA,2021-06-20 10:00,2021-06-20 11:00,5\n"


@pytest.fixture
def stranger(workbench):
    with httpx.Client(base_url=workbench.origin, trust_env=False) as client:
        yield client


def test_it_listens_on_loopback_with_a_new_token_each_time(site):
    addresses = []
    for _ in range(2):
        with serving(site.root) as workbench:
            assert workbench._socket.getsockname()[0] == "127.0.0.1"
            assert workbench._socket.family == socket.AF_INET
            assert stat.S_IMODE(workbench.entry_page.stat().st_mode) & 0o077 == 0
            addresses.append(workbench.address.partition("token=")[2])
    assert len(set(addresses)) == 2
    assert min(map(len, addresses)) >= 43
    assert not workbench.entry_page.exists()


def test_without_the_token_every_route_is_refused(stranger, workbench, site):
    before = snapshot(site.root)
    name = f"outagestats-{stranger.base_url.port}"
    for route in ROUTES:
        path = re.sub("{.*?}", "x", route.path)
        for method in route.methods:
            for wrong in ({}, {"params": {"token": "é"}}, {"headers": {"Cookie": f"{name}=guess"}}):
                assert stranger.request(method, path, **wrong).status_code == 401, path
    assert stranger.get("/static/workbench.css").status_code == 200
    assert stranger.post("/static/workbench.css").status_code == 401
    assert snapshot(site.root) == before


def test_the_token_is_exchanged_for_a_cookie_that_no_script_can_read(stranger, workbench):
    response = stranger.get(workbench.address.replace("/?", "//elsewhere.invalid/?"))
    assert (response.status_code, response.headers["location"]) == (303, "/elsewhere.invalid/")
    assert {"httponly", "samesite=lax"} <= set(response.headers["set-cookie"].lower().split("; "))
    assert stranger.get("/").status_code == 200


@pytest.mark.parametrize("path", ["/", "/static/workbench.css"])
def test_a_foreign_host_is_refused_even_with_the_cookie(clerk, path):
    cookie = "; ".join(f"{name}={value}" for name, value in clerk.cookies.items())
    for host in (f"rebound.invalid:{clerk.base_url.port}", "127.0.0.1", "127.0.0.1.invalid"):
        assert clerk.get(path, headers={"Host": host, "Cookie": cookie}).status_code == 403


def test_a_change_from_a_foreign_origin_is_refused(clerk, site):
    before = snapshot(site.root)
    address, fields = clerk.form("/settings", "/settings")
    foreign = [{"Origin": origin} for origin in ("https://x.invalid", "null", "http://127.0.0.1")]
    for headers in (*foreign, {"Sec-Fetch-Site": "cross-site"}, {"Sec-Fetch-Site": "same-site"}):
        response = clerk.post(address, data=fields | {"distributor": "X"}, headers=headers)
        assert response.status_code == 403
    assert snapshot(site.root) == before


def test_the_guards_hold_in_chromium(browser, workbench, site, tmp_path):
    user = User(browser, workbench)
    assert browser.execute_script("return document.cookie") == ""
    planted = "document.body.appendChild(document.createElement('script')).text = 'window.ran = 1'"
    assert browser.execute_script(f"{planted}; return window.ran") is None

    before, page = snapshot(site.root), tmp_path / "foreign.html"
    page.write_text(f'<form method=post action="{user.origin}/update"><button>', encoding="utf-8")
    browser.get(page.as_uri())
    user.one("button").click()
    user.wait(lambda: "cannot be shown" in user.text("body"))
    assert (workbench.session.jobs.pending, snapshot(site.root)) == ([], before)

    browser.delete_all_cookies()
    browser.get(user.origin)
    assert "cannot be shown" in user.text("body")


def test_every_page_forbids_inline_scripts_and_has_none(clerk):
    for page in map(clerk.get, SCREENS):
        assert page.status_code == 200
        policy = dict(
            part.split(" ", 1) for part in page.headers["content-security-policy"].split("; ")
        )
        assert (policy["script-src"], policy["default-src"]) == ("'self'", "'none'")
        assert not re.search(r"<script(?![^>]* src=)| on\w+=|javascript:", page.text)


@pytest.mark.parametrize(
    ("given", "name"),
    [
        ("../../feeders.csv", "feeders.csv"),
        ("C:\\Users\\x\\..\\julio.xls", "julio.xls"),
        ("/etc/julio.csv ", "julio.csv"),
        ("c:a\r\nb\u202e?.csv", "c_a__b__.csv"),
        (".hidden.csv", "hidden.csv"),
        ("ñ" * 300 + ".csv", "ñ" * 73 + ".csv"),
        *((name, None) for name in ("..", "a/", "~$julio.xlsx", "julio.tmp", "NUL.csv", "com1")),
    ],
)
def test_an_uploads_name_cannot_leave_its_folder(given, name):
    if name:
        assert safe_name(given) == name
    else:
        with pytest.raises(OutagestatsError, match="temporary or system file"):
            safe_name(given)


def test_an_upload_named_as_a_path_lands_in_logs(clerk, site):
    register = (site.root / "feeders.csv").read_bytes()
    clerk.add("../feeders.csv", LOG)
    assert (site.root / "logs/feeders.csv").read_bytes() == LOG
    assert (site.root / "feeders.csv").read_bytes() == register


def test_an_upload_over_the_readers_limit_is_refused_before_it_is_stored(clerk, site):
    connection = HTTPConnection("127.0.0.1", clerk.base_url.port)
    headers = {
        "Cookie": "; ".join(f"{name}={value}" for name, value in clerk.cookies.items()),
        "Content-Type": "multipart/form-data; boundary=x",
        "Content-Length": limits.MAX_FILE_BYTES + 2**30,
    }
    connection.request("POST", "/logs", headers=headers)
    assert "is 9.00 GiB, over the limit of 8 GiB" in connection.getresponse().read().decode()
    connection.close()
    assert clerk.post("/logs", content=iter([LOG])).status_code == 422
    assert not (site.root / ".outagestats/uploads").exists()


def test_no_download_leaves_the_reports(clerk):
    for path in (
        "/documents/..%2F..%2Foutagestats.toml",
        "/documents/outages.duckdb",
        "/static/..%2Fguard.py",
        "/static/vendor/..%2F..%2Fguard.py",
        "/history/filed?month=../..&filing=1&kind=../feeders.csv",
        "/history/filed?month=2021-07&filing=1&kind=form",
    ):
        response = clerk.get(path)
        assert response.status_code in (404, 422), path
        assert "content-disposition" not in response.headers


def test_a_form_cannot_send_the_user_elsewhere(clerk):
    for back in (
        "//elsewhere.invalid",
        "https://elsewhere.invalid",
        "/\\elsewhere.invalid",
        "/\t/x",
    ):
        response = clerk.post("/dismiss", data={"back": back}, follow_redirects=False)
        assert response.headers["location"] == "/"


def test_filters_reach_sql_only_as_parameters(clerk):
    attack = "x' or true; drop table core.months --"
    for field in ("feeder", "origin", "cause", "text"):
        assert "No row fits" in words(clerk.get("/interruptions", params={field: attack}))
    for field in ("sort", "page", "first"):
        assert "Rows 1 to 6 of 6" in words(clerk.get("/interruptions", params={field: attack}))
    assert "No row fits" in words(clerk.get("/review", params={"kind": attack, "text": "%"}))
