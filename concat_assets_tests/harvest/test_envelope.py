from contextlib import suppress
from xml.sax.saxutils import escape

import pytest
from hypothesis import given
from hypothesis import strategies as st

from concat_assets.harvest.http import BadReplyError
from concat_assets.harvest.protocols.envelope import open_envelope, unescaped

RECORDS = ["<r>Франко</r>", "<r><![CDATA[</data>]]><!-- <data> --></r>", "<r><data>inner</data></r>"]
PAGE = ("<page>" + "".join(f"<x:data xmlns:x='x'>{r}</x:data>" for r in RECORDS) + "<data/></page>").encode()


def payloads(body):
    envelope = open_envelope(body, "page", "data")
    return [envelope.payload(holder) for holder in envelope.root.iterfind("{*}data")]


@pytest.mark.parametrize("body", [PAGE, PAGE.decode().encode("utf-16")])
def test_records_keep_their_bytes(body):
    assert payloads(body) == [*map(str.encode, RECORDS), b""]


def test_a_page_cut_anywhere_is_refused():
    for length in range(len(PAGE)):
        with pytest.raises(BadReplyError):
            payloads(PAGE[:length])


@given(st.text())
def test_escaped_text_comes_back(text):
    assert unescaped(escape(text).encode("ascii", "xmlcharrefreplace")) == text.encode()


@given(
    st.lists(st.sampled_from(["<data>", "</data>", "<data/>", "<!--", "-->", "<![CDATA[", "]]>", "&a;", "7"]))
)
def test_any_mess_gives_records_or_a_plain_refusal(parts):
    with suppress(BadReplyError):
        assert len(payloads(f"<page>{''.join(parts)}</page>".encode())) <= len(parts)


@pytest.mark.parametrize(
    "body",
    [
        '<!DOCTYPE page [<!ENTITY a SYSTEM "concat.toml">]><page><token>&a;</token></page>',
        "<page>" + "<a>" * 5000 + "</a>" * 5000 + "</page>",
        "<page></data><data>text</page>",
    ],
)
def test_entities_deep_nesting_and_crossed_tags_are_refused(body):
    with pytest.raises(BadReplyError):
        payloads(body.encode())


@pytest.mark.parametrize("content", ["text", "7", "<r/>"])
def test_a_record_whose_holder_is_damaged_is_refused(content):
    with pytest.raises(BadReplyError):
        payloads(f"<page><da\x01ta>{content}</da\x01ta></page>".encode())
