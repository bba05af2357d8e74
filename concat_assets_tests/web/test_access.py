import getpass
import sqlite3
import subprocess
import sys

import pytest

from concat_assets.errors import ConcatError, UsageError
from concat_assets.project import open_project
from concat_assets.web.access.accounts import Accounts
from concat_assets.web.access.attempts import MOST_ATTEMPTS, Attempts
from concat_assets.web.access.exposure import Exposure
from concat_assets.web.server import create_server
from concat_assets.web.visit import local
from concat_assets_tests.builders import ROOT, concat, options
from concat_assets_tests.web.consortium import NAMESAKE, union_id
from concat_assets_tests.web.serving import serving
from concat_assets_tests.web.visitor import Visitor

PASSWORD = "довгий пароль"
DECISION = {"topic": "authorities", "verdict": "different", "left": "kyiv:k-kafka", "right": "lviv:l-wells"}


def attempt_every_write(visitor, project, **more):
    """The statuses. Each of these forms is one that a cataloguer may send."""
    number = project.store.decisions.add("heading", "same", "odd:twin", "odd:twin", "Оля").number
    forms = {
        "/decisions": DECISION,
        "/decisions/pin": {"pin": NAMESAKE},
        "/decisions/split": {
            "shelf": "authorities",
            "union_id": union_id(project, NAMESAKE),
            "leaving": NAMESAKE,
        },
        "/decisions/undo": {"numbers": number},
    }
    statuses = {visitor.post(path, **form, **more).status_code for path, form in forms.items()}
    assert (project.store.decisions.latest_number() == number) == (statuses == {403})
    return statuses


@pytest.fixture
def accounts(own_copy):
    accounts = Accounts(own_copy.store.folder)
    accounts.set_password("Оля", PASSWORD)
    return accounts


def test_on_loopback_without_accounts_the_login_name_signs(cataloguer, own_copy):
    assert attempt_every_write(cataloguer, own_copy) == {200}
    assert own_copy.store.decisions.history()[-1].author == getpass.getuser()


def test_where_accounts_are_needed_only_a_signed_in_cataloguer_writes(own_copy, accounts):
    with serving(own_copy, address="0.0.0.0") as url:
        visitor = Visitor(url)
        assert attempt_every_write(visitor, own_copy) == {403}
        assert visitor.get("/authorities/A000000001/marc").status_code == 200
        assert visitor.get("/review").url == f"{url}/sign-in?back=%2Freview"
        assert visitor.post("/sign-in", name="Оля", password="wrong").status_code == 403
        assert visitor.post("/sign-in", name="Оля", password=PASSWORD, back="/review").url == f"{url}/review"
        assert attempt_every_write(visitor, own_copy) == {200}
        assert own_copy.store.decisions.history()[-1].author == "Оля"
        accounts.remove("Оля")
        assert attempt_every_write(visitor, own_copy) == {403}


@pytest.mark.parametrize(
    "foreign",
    [
        {"token": ""},
        {"token": "0" * 32},
        {"headers": {"Origin": "http://127.0.0.1:1"}},
        {"headers": {"Origin": "null"}},
        {"headers": {"X-Forwarded-For": "192.0.2.1"}},
    ],
)
def test_a_form_from_elsewhere_is_refused(cataloguer, own_copy, foreign):
    assert attempt_every_write(cataloguer, own_copy, **foreign) == {403}


def test_a_read_only_server_takes_nothing(own_copy):
    with serving(own_copy, read_only=True) as url:
        assert attempt_every_write(Visitor(url), own_copy) == {403}


def test_it_will_not_start_open_to_writes(own_copy):
    with pytest.raises(UsageError, match="concat account set"):
        create_server(own_copy, "0.0.0.0")
    with own_copy.config_path.open("a") as settings:
        settings.write('[web]\nurl = "https://union.example.org"\n')
    with pytest.raises(UsageError, match="--read-only"):
        create_server(open_project(own_copy.config_path))


def test_a_foreign_host_and_a_large_body_are_refused(reader):
    assert reader.get("/", headers={"Host": "other.example"}).status_code == 400
    assert reader.post("/decisions", left="x" * 1_000_001).status_code == 413


@pytest.mark.parametrize(
    ("address", "host", "answers"),
    [
        ("127.0.0.1", "localhost:8000", True),
        ("127.0.0.1", "[::1]:8000", True),
        ("127.0.0.1", "Union.example.org", True),
        ("127.0.0.1", "localhost.other.example", False),
        ("127.0.0.1", "other.example/@localhost", False),
        ("127.0.0.1", "192.0.2.1", False),
        ("0.0.0.0", "192.0.2.1:8000", True),
        ("0.0.0.0", "other.example", False),
        ("0.0.0.0", "", False),
    ],
)
def test_the_hosts_that_it_answers_to(address, host, answers):
    assert Exposure(address, "union.example.org", False).answers_to(host) == answers


@pytest.mark.parametrize(
    "address", ["//other.example", "/\\other.example", "/\t/x", "https://other.example", ""]
)
def test_a_form_never_leads_off_the_site(address):
    assert local(address) == "/"


def test_only_hashes_are_kept_and_a_session_can_be_ended(tmp_path):
    accounts = Accounts(tmp_path)
    accounts.set_password("Оля", PASSWORD)
    one, other = (accounts.sign_in(" Оля", PASSWORD) for _ in range(2))
    assert all(secret.encode() not in accounts.path.read_bytes() for secret in (PASSWORD, one))
    assert accounts.path.stat().st_mode & 0o077 == 0
    accounts.sign_out(one)
    assert (accounts.signed_in(one), accounts.signed_in(other)) == (None, "Оля")
    accounts.set_password("Оля", PASSWORD * 2)
    assert (accounts.signed_in(other), accounts.sign_in("Іван", PASSWORD)) == (None, None)


def test_accounts_of_a_newer_format_are_refused(tmp_path):
    sqlite3.connect(Accounts(tmp_path).path).execute("PRAGMA user_version = 2").connection.close()
    with pytest.raises(ConcatError, match="Upgrade Concat"):
        Accounts(tmp_path).names()


def test_guessing_is_stopped_for_that_address_only():
    attempts = Attempts()
    assert all(attempts.allow("a", "Оля") for _ in range(MOST_ATTEMPTS))
    attempts.succeeded("a", "Іван")
    assert (attempts.allow("a", "Оля"), attempts.allow("b", "Оля")) == (False, True)


def test_the_commands_make_an_account_and_serve_it(own_copy):
    command = [sys.executable, "-m", "concat_assets"]
    typed = f"{PASSWORD}\r\n".encode()
    subprocess.run([*command, "account", "set", "Оля", *options(own_copy)], input=typed, cwd=ROOT, check=True)
    assert concat("account", "list", *options(own_copy)).stdout == "Оля\n"
    serve = [*command, "serve", "--port", "0", *options(own_copy)]
    with subprocess.Popen(serve, cwd=ROOT, stdout=subprocess.PIPE, text=True) as server:
        try:
            visitor = Visitor(server.stdout.readline().split()[2].rstrip("."))
            assert visitor.url.startswith("http://127.0.0.1:")
            assert "Sign out (Оля)" in visitor.post("/sign-in", name="Оля", password=PASSWORD).text
        finally:
            server.terminate()
