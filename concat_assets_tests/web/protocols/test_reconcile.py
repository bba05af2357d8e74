import json

import pytest
import requests

from concat_assets_tests.web.protocols.clients import republish, retitle, union_id
from concat_assets_tests.web.serving import serving

SHEVCHENKO = "Шевченко, Тарас Григорович, 1814-1861"
MATCHES = [
    ({"query": "Шевченко, Тарас Григорович (1814-1861)"}, SHEVCHENKO),
    ({"query": "Taras Shevchenko", "type": "person"}, SHEVCHENKO),
    ({"query": "Шевченко Тарас"}, SHEVCHENKO),
    ({"query": "Тарас Григорович Шевченко"}, SHEVCHENKO),
    ({"query": "Леся Українка"}, "Леся Українка, 1871-1913"),
    ({"query": "Samuel Butler", "properties": [{"pid": "birth", "v": 1612.0}]}, "Butler, Samuel, 1612-1680"),
    (
        {"query": "Butler, Samuel", "properties": [{"pid": "death", "v": "1902-06-18"}]},
        "Butler, Samuel, 1835-1902",
    ),
    ({"properties": [{"pid": "isni", "v": ["0000 0099 0000 1000"]}]}, SHEVCHENKO),
    ({"query": "kyiv:k-shevchenko-2"}, SHEVCHENKO),
    ({"query": "Наукове товариство імені Шевченка", "type": ["body"]}, "Наукове товариство імені Шевченка"),
    ({"query": "Samuel Butler"}, None),
    ({"query": "Багряний Іван"}, None),
    ({"query": "Шевченко, Тарас, 1950-"}, None),
    ({"query": "Taras Shevchenko", "type": "place"}, None),
    ({"query": "Zzyzx, Quentin"}, None),
    ({"query": "?! \x00"}, None),
    ({"query": "a b " * 100}, None),
    ({"query": ""}, None),
]


def get(url, **arguments):
    return requests.get(url, arguments, timeout=120)


def post(url, **fields):
    return requests.post(f"{url}/reconcile", {name: json.dumps(v) for name, v in fields.items()}, timeout=120)


@pytest.fixture(scope="module")
def answers(url):
    return post(url, queries={str(question): question for question, _ in MATCHES}).json()


@pytest.fixture(scope="module")
def manifest(url):
    return get(f"{url}/reconcile").json()


@pytest.mark.parametrize(("question", "name"), MATCHES)
def test_only_the_entity_that_is_meant_is_a_match(answers, question, name):
    assert [each["name"] for each in answers[str(question)]["result"] if each["match"]] == (
        [name] if name else []
    )


def test_namesakes_are_offered_with_equal_scores(answers):
    first, second, *_ = answers[str({"query": "Samuel Butler"})]["result"]
    assert (first["name"][:14], first["score"]) == (second["name"][:14], second["score"])
    assert first["type"] == [{"id": "person", "name": "Person"}]


def test_a_provisional_person_is_offered(answers):
    assert answers[str({"query": "Багряний Іван"})]["result"][0]["name"].startswith("Багряний")


def test_a_limit_does_not_turn_one_of_two_namesakes_into_a_match(url):
    reply = get(f"{url}/reconcile", queries=json.dumps({"q": {"query": "Butler, Samuel", "limit": 1}}))
    assert [each["match"] for each in reply.json()["q"]["result"]] == [False]


@pytest.mark.parametrize("page", ["view", "preview"])
def test_the_manifest_leads_to_an_entitys_pages(manifest, demo, page):
    address = manifest[page]["url"].replace("{{id}}", union_id(demo.project, "k-shevchenko"))
    assert "Shevchenko, Taras" in get(address).text


@pytest.mark.parametrize(
    ("service", "prefix", "name"),
    [
        ("entity", "Шевченко Тар", SHEVCHENKO),
        ("type", "pers", "Person"),
        ("property", "birt", "Year of birth"),
    ],
)
def test_suggestions(manifest, service, prefix, name):
    address = "".join(manifest["suggest"][service].values())
    assert get(address, prefix=prefix).json()["result"][0]["name"] == name


def test_every_proposed_property_can_be_fetched(url, manifest, demo):
    proposed = get("".join(manifest["extend"]["propose_properties"].values()), type="person").json()
    shevchenko = union_id(demo.project, "k-shevchenko")
    rows = post(url, extend={"ids": [shevchenko, "A0"], "properties": proposed["properties"]}).json()["rows"]
    assert not any(rows["A0"].values())
    values = {name: [cell["str"] for cell in cells] for name, cells in rows[shevchenko].items()}
    assert (values["birth"], values["death"], values["isni"]) == (["1814"], ["1861"], ["0000009900001000"])
    assert "kyiv:k-shevchenko" in values["source"]
    assert "Shevchenko, Taras, 1814-1861" in values["heading"]


def test_a_preview_follows_a_retired_id_and_shows_markup_as_text(demo_copy):
    franko = union_id(demo_copy, "k-franko")
    retired = f"INSERT INTO union_ids (union_id, successor) VALUES ('A999999999', '{franko}')"
    republish(demo_copy, retitle(f"{franko}-rus", "<script>"), retired)
    with serving(demo_copy) as url:
        assert "&lt;script&gt;" in get(f"{url}/reconcile/preview/A999999999").text


@pytest.mark.parametrize(
    ("fields", "status"),
    [
        ({"queries": "{"}, 400),
        ({"queries": "[" * 50_000}, 400),
        ({"queries": '{"q": {"query": 5}}'}, 400),
        ({"queries": json.dumps({"q": {"query": "a" * 501}})}, 400),
        ({"queries": json.dumps({n: {"query": "a"} for n in range(101)})}, 413),
        ({"queries": "a" * 1_000_001}, 413),
        ({"extend": '{"ids": [], "properties": [{"id": "height"}]}'}, 400),
        ({}, 400),
    ],
    ids=range(8),
)
def test_a_wrong_request_gets_an_error_in_json(url, fields, status):
    reply = requests.post(f"{url}/reconcile", fields, timeout=120)
    assert (reply.status_code, reply.json()["status"]) == (status, "error")


@pytest.mark.parametrize(
    ("origin", "allowed"), [("http://127.0.0.1:3333", True), ("https://example.org", False), ("null", False)]
)
def test_a_private_server_is_open_only_to_this_computers_pages(url, origin, allowed):
    reply = requests.get(f"{url}/reconcile", headers={"Origin": origin}, timeout=120)
    assert reply.headers.get("Access-Control-Allow-Origin") == (origin if allowed else None)
