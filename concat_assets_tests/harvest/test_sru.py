from xml.sax.saxutils import escape

import pytest

from concat_assets.errors import ConcatError
from concat_assets_tests.builders import shared
from concat_assets_tests.harvest.libraries import marcxml, people, served_library
from concat_assets_tests.harvest.server import HTML_PAGE, Response, StandIn, cut


def diagnostic(number):
    return f"<diagnostic><uri>info:srw/diagnostic/1/{number}</uri></diagnostic>"


class SruServer(StandIn):
    def __init__(self):
        super().__init__()
        self.records, self.version, self.most = list(map(marcxml, people(8))), "1.2", 3
        self.extra = ""

    def reply(self, hits, records=(), extra=""):
        namespace = "http://www.loc.gov/zing/srw/"
        if self.version == "2.0":
            namespace = "http://docs.oasis-open.org/ns/search-ws/sruResponse"
        content = "".join(f"<s:record><s:recordData>{data}</s:recordData></s:record>" for data in records)
        return Response(
            f'<s:searchRetrieveResponse xmlns:s="{namespace}"><s:numberOfRecords>{hits}</s:numberOfRecords>'
            f"<s:records>{content}</s:records>{extra}</s:searchRetrieveResponse>"
        )

    def answer(self, request):
        if request.query["version"] != self.version:
            return self.reply(0, extra=diagnostic(5))
        page = self.records[int(request.query["startRecord"]) - 1 :][: self.most]
        return self.reply(len(self.records), page, self.extra)


@pytest.fixture
def server():
    with SruServer() as stand_in:
        yield stand_in


@pytest.fixture
def kyiv(tmp_path, server):
    return served_library(tmp_path, f'sru = "{server.url}/db?key=private", query = "dc.title = \\"ї&\\""')


@pytest.mark.parametrize(("version", "most", "pack"), [("1.1", 1, str), ("1.2", 2, escape), ("2.0", 50, str)])
def test_every_version_page_size_and_packing_gives_the_same_records(kyiv, server, version, most, pack):
    plain = server.records
    server.version, server.most, server.records = version, most, list(map(pack, plain))
    assert kyiv.harvest() == {"added": 8}
    assert [data.decode() for _, data in sorted(kyiv.live().items())] == plain
    assert server.requests[-1].query.items() >= {"query": 'dc.title = "ї&"', "key": "private"}.items()
    assert "private" not in str(kyiv.rows("FROM raw_authorities") + kyiv.rows("FROM harvests"))


def test_a_false_next_position_and_a_diagnostic_beside_records_are_ignored(kyiv, server):
    server.extra = "<s:nextRecordPosition>2</s:nextRecordPosition>" + diagnostic(0)
    assert kyiv.harvest() == {"added": 8}


def test_diagnostic_61_means_no_hits_only_on_the_first_page(kyiv, server):
    server.fail(server.reply(0, extra=diagnostic(61)))
    assert kyiv.harvest() == {}
    server.fail(server.reply(8, extra=diagnostic(61)), after=1)
    with pytest.raises(ConcatError, match="as deep as record 3"):
        kyiv.harvest()


def test_a_refused_query_is_not_an_empty_library(kyiv, server):
    server.fail(server.reply(0, extra=diagnostic(16)))
    with pytest.raises(ConcatError, match="1/16"):
        kyiv.harvest()


@pytest.mark.parametrize("fault", [cut, HTML_PAGE, 8, 0])
def test_a_ruined_or_empty_page_fails_the_harvest_which_then_resumes(kyiv, server, fault):
    server.fail(server.reply(fault) if isinstance(fault, int) else fault, after=2, times=3)
    with pytest.raises(ConcatError):
        kyiv.harvest()
    assert kyiv.harvest() == {"added": 8}
    assert server.requests[5].query["startRecord"] == "5"


def test_a_diagnostic_in_place_of_a_record_keeps_its_good_version(kyiv, server):
    kyiv.harvest()
    server.records[2] = diagnostic(64)
    assert kyiv.harvest() == {"unchanged": 7, "rejected": 1}
    assert "1/64" in kyiv.rejects()[0][2]


def test_a_result_that_shifts_is_read_again_and_if_it_keeps_shifting_withdraws_nothing(kyiv, server):
    def rotate(response):
        server.records.append(server.records.pop(0))
        return response

    server.fail(rotate)
    assert kyiv.harvest() == {"added": 8}
    server.fail(rotate, times=100)
    server.records.pop()
    assert "withdrawn" not in kyiv.harvest()


def test_a_server_that_ignores_the_position_is_an_error(kyiv, server):
    server.fail(server.reply(8, server.records[:3]), times=100)
    with pytest.raises(ConcatError, match="same page"):
        kyiv.harvest()


@pytest.mark.parametrize("name", ["marcxml-no-next-position", "zdb-marcxml-diagnostics", "dnb-1.1-dc"])
def test_real_first_pages_are_read_and_the_next_is_asked_for(tmp_path, server, name):
    body = shared(f"responses/sru/{name}.xml").read_bytes()
    server.faults = {1: Response(b"\xef\xbb\xbf" + body), 2: Response(status=403)}
    with pytest.raises(ConcatError, match="403"):
        served_library(tmp_path, f'sru = "{server.url}"', kind="bibs", format="marc21").harvest()
    assert int(server.requests[1].query["startRecord"]) == body.count(b"<recordData>")


def test_a_real_reply_in_a_misspelt_namespace_is_read(tmp_path, server):
    server.fail(Response(shared("responses/sru/wrong-namespace.xml").read_bytes()))
    counts = served_library(tmp_path, f'sru = "{server.url}"', kind="bibs").harvest()
    assert counts["added"] + counts.get("rejected", 0) == 10
