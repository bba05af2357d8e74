import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations

import pytest

from concat_assets.store.decisions import DecisionError
from concat_assets.web.access.accounts import Accounts
from concat_assets.web.actions import revert, split_off
from concat_assets_tests.builders import ROOT, options
from concat_assets_tests.web.consortium import NAMESAKE, ODD_ID, union_id
from concat_assets_tests.web.visitor import Visitor, parsed, texts

QUEUES = ("persons", "links", "books", "identifiers")


def waiting(page):
    return int(texts(page, "//nav/a[@aria-current]/span")[0])


def case(page):
    return tuple(page.xpath("//form[@class='verdicts']/input[@name='left' or @name='right']/@value"))


def standing(decisions, topic="authorities"):
    return {(d.verdict, d.left, d.right) for d in decisions.standing(topic)}


@pytest.mark.parametrize("queue", QUEUES)
def test_a_decided_case_leaves_the_queue_and_undo_brings_it_back(cataloguer, queue):
    before = cataloguer.open(f"/review/{queue}")
    after = parsed(cataloguer.press(before, "Different"))
    assert (waiting(after), case(after) != case(before)) == (waiting(before) - 1, True)
    assert after.xpath("//progress/@value") == ["1"]
    undone = parsed(cataloguer.press(after, "Undo"))
    assert (waiting(undone), case(undone)) == (waiting(before), case(before))


@pytest.mark.parametrize("queue", ["links?library=kyiv", "identifiers"])
def test_accepting_one_candidate_settles_its_rivals(cataloguer, queue):
    before = cataloguer.open(f"/review/{queue}")
    assert (waiting(before), waiting(parsed(cataloguer.press(before, "Same")))) == (2, 0)


def test_skipping_stores_nothing_and_the_filter_holds(reader, published):
    page, seen = reader.open("/review/persons?library=odesa"), []
    while onward := page.xpath("//a[starts-with(., 'Skip')]/@href"):
        seen.append(case(page))
        page = reader.open(onward[0])
    assert 0 < len(set(seen)) == waiting(page) < waiting(reader.open("/review/persons"))
    assert all("odesa:" in "".join(pair) for pair in seen)
    assert published.store.decisions.history() == []


def test_a_decision_on_other_records_of_the_two_clusters_settles_a_case(cataloguer, own_copy):
    page = cataloguer.open("/review/persons?library=odd")
    (other,) = {f"odd:{ODD_ID}", "odd:twin"} - set(case(page))
    own_copy.store.decisions.add("authorities", "different", other, "odd:doubt", "Оля")
    assert waiting(cataloguer.open("/review/persons?library=odd")) == waiting(page) - 1


def test_the_later_of_two_opposite_answers_is_refused_and_told_whose_stands(cataloguer, own_copy):
    page = cataloguer.open("/review/persons")
    own_copy.store.decisions.add("authorities", "same", *case(page), "Оля")
    response = cataloguer.press(page, "Different")
    assert (response.status_code, "Оля" in response.text) == (409, True)
    assert len(own_copy.store.decisions.history()) == 1


@pytest.mark.parametrize("topic", ["authorities", "bibs", "link", "identifier", "heading"])
def test_a_decision_on_what_the_build_lacks_is_refused(reader, published, topic):
    response = reader.post("/decisions", topic=topic, verdict="same", left="kyiv:none", right="kyiv:k-kafka")
    assert response.status_code in (400, 409)
    assert published.store.decisions.history() == []


def test_a_heading_is_pinned_and_unpinned(cataloguer, own_copy):
    row = "//li[@data-record='lviv:l-kafka']"
    page = cataloguer.open(f"/authorities/{union_id(own_copy, 'lviv:l-kafka')}/lineage")
    page = parsed(cataloguer.press(page, "Pin", row))
    assert standing(own_copy.store.decisions, "heading") == {("same", "lviv:l-kafka", "lviv:l-kafka")}
    cataloguer.press(page, "Unpin", row)
    assert standing(own_copy.store.decisions, "heading") == set()


def test_a_split_is_undone_in_one_step(cataloguer, own_copy):
    page = cataloguer.open(f"/authorities/{union_id(own_copy, NAMESAKE)}/lineage")
    page = parsed(cataloguer.press(page, "Split off", f"//li[@data-record='{NAMESAKE}']"))
    assert page.xpath("//li[@class='leaving']/@data-record") == [NAMESAKE]
    assert len(standing(own_copy.store.decisions)) == len(page.xpath("//li[@data-record]")) - 1
    cataloguer.press(page, "Undo", "//*[@role='status']")
    assert standing(own_copy.store.decisions) == set()


def test_a_split_sets_aside_an_earlier_join_which_its_undoing_restores(store):
    store.decisions.add("authorities", "same", "a:1", "a:2", "Оля")
    made = split_off(store.decisions, "authorities", ["a:1", "a:3"], ["a:1", "a:2", "a:3"], "Іван")
    assert standing(store.decisions) == {("different", "a:1", "a:2"), ("different", "a:2", "a:3")}
    revert(store.decisions, {d.number for d in made}, "Іван")
    assert standing(store.decisions) == {("same", "a:1", "a:2")}


def test_a_refused_split_leaves_nothing_half_done(store):
    for name in ("a:1", "a:3"):
        store.decisions.add("authorities", "same", name, "gone:1", "Оля")
    before = standing(store.decisions)
    with pytest.raises(DecisionError):
        split_off(store.decisions, "authorities", ["a:1"], ["a:1", "a:2", "a:3"], "Іван")
    assert standing(store.decisions) == before


def test_a_stale_undo_leaves_a_later_decision_alone(store):
    first = store.decisions.add("authorities", "same", "a:1", "a:2", "Оля")
    for verdict in ("undo", "different"):
        store.decisions.add("authorities", verdict, "a:1", "a:2", "Іван")
    with pytest.raises(DecisionError, match="Іван"):
        revert(store.decisions, {first.number}, "Оля")


def test_two_reviewers_lose_nothing_while_a_build_applies_earlier_decisions(cataloguer, own_copy):
    book = f"/books/{union_id(own_copy, 'odd:copy', 'bib_clusters')}/lineage"
    parsed(cataloguer.press(cataloguer.open(book), "Split off"))
    parsed(cataloguer.press(cataloguer.open(book), "Another person", "//tr[contains(., 'odd:copy#700')]"))
    with own_copy.store.snapshot() as db:
        names = db.query("SELECT min(library || ':' || record_id) FROM clusters GROUP BY union_id ORDER BY 1")
    pairs = list(combinations(names.to_series(), 2))
    first_build, finished = own_copy.store.current.resolve(), threading.Event()

    def review(name, share):
        Accounts(own_copy.store.folder).set_password(name, "a long password")
        reviewer, made = Visitor(cataloguer.url), []
        reviewer.post("/sign-in", name=name, password="a long password")
        for left, right in share:
            form = {"topic": "authorities", "verdict": "different", "left": left, "right": right}
            parsed(reviewer.post("/decisions", back="/?q=kafka", **form))
            made.append((name, left, right))
            if finished.wait(0.8):
                break
        return made

    command = [sys.executable, "-m", "concat_assets", "rebuild", *options(own_copy)]
    with ThreadPoolExecutor() as pool:
        reviewers = pool.map(review, ("Оля", "Іван"), (pairs[::2], pairs[1::2]))
        status = subprocess.run(command, cwd=ROOT, capture_output=True).returncode
        finished.set()
        one, other = reviewers
    assert (status, min(len(one), len(other)) > 2) == (0, True)
    assert own_copy.store.current.resolve() != first_build
    stored = own_copy.store.decisions.standing("authorities")
    assert sorted((d.author, d.left, d.right) for d in stored) == sorted(one + other)
    assert union_id(own_copy, "odd:copy", "bib_clusters") != union_id(
        own_copy, f"odd:{ODD_ID}", "bib_clusters"
    )
    assert union_id(own_copy, "odd:copy", "bib_links") != union_id(own_copy, "odd:twin")
