"""A stand-in OAI-PMH repository. Like Koha's, its tokens are stateless and its last page has none."""

from urllib.parse import quote, unquote

from concat_assets_tests.harvest.libraries import marcxml
from concat_assets_tests.harvest.server import Response, StandIn

DAYS, SECONDS = "YYYY-MM-DD", "YYYY-MM-DDThh:mm:ssZ"


class Repository(StandIn):
    """`items` holds (metadata, or None if deleted; datestamp; set) by number."""

    def __init__(self, page_size=3):
        super().__init__()
        self.items, self.page_size, self.prefixes = {}, page_size, ["oai_dc", "marc21", "marcxml"]
        self.announced, self.accepted = SECONDS, {SECONDS, DAYS}
        """Granularities."""
        self.tells_size = False

    def save(self, records, spec=""):
        for marc in records:
            self.put(int(marc.control("001")), marcxml(marc), spec)

    def put(self, number, metadata, spec=""):
        self.items[number] = (metadata, f"{self.clock:%Y-%m-%dT%H:%M:%SZ}", spec)

    def reply(self, content, status=200):
        return Response(
            '<?xml version="1.0" encoding="UTF-8"?>\n<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">'
            f"<responseDate>{self.clock:%Y-%m-%dT%H:%M:%SZ}</responseDate>{content}</OAI-PMH>",
            status,
        )

    def error(self, code, status=200):
        return self.reply(f'<error code="{code}"/>', status)

    def answer(self, request):
        query = request.query
        if query["verb"] == "Identify":
            return self.reply(f"<Identify><granularity>{self.announced}</granularity></Identify>")
        if query["verb"] == "ListMetadataFormats":
            formats = "".join(
                f"<metadataFormat><metadataPrefix>{prefix}</metadataPrefix></metadataFormat>"
                for prefix in self.prefixes
            )
            return self.reply(f"<ListMetadataFormats>{formats}</ListMetadataFormats>")
        if token := query.get("resumptionToken"):
            offset, since, spec = token.split("/")
            return (
                self._list(int(offset), since, unquote(spec))
                if len(query) == 2
                else self.error("badArgument")
            )
        since = query.get("from", "")
        if since and (SECONDS if "T" in since else DAYS) not in self.accepted:
            return self.error("badArgument")
        if query["metadataPrefix"] not in self.prefixes:
            return self.error("cannotDisseminateFormat")
        return self._list(0, since, query.get("set", ""))

    def _list(self, offset, since, spec):
        numbers = [n for n, item in self.items.items() if item[1] >= since and spec in ("", item[2])]
        end = offset + self.page_size
        content = "".join(map(self._record, numbers[offset:end]))
        if not content:
            return self.error("noRecordsMatch")
        if end < len(numbers):
            size = f' completeListSize="{len(numbers)}"' if self.tells_size else ""
            content += f"<resumptionToken{size}>{end}/{since}/{quote(spec)}</resumptionToken>"
        return self.reply(f"<ListRecords>{content}</ListRecords>")

    def _record(self, number):
        metadata, stamp, _ = self.items[number]
        header = f"<identifier>KOHA:{number}</identifier><datestamp>{stamp}</datestamp>"
        if metadata is None:
            return f'<record><header status="deleted">{header}</header></record>'
        return f"<record><header>{header}</header><metadata>\n{metadata}\n</metadata></record>"
