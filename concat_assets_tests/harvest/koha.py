"""A stand-in for Koha's ILS-DI and REST API, quirks included."""

import json
import operator
from datetime import datetime
from urllib.parse import parse_qsl
from xml.sax.saxutils import escape

from concat_assets.marc.writing import to_marc_in_json
from concat_assets_tests.harvest.libraries import marcxml
from concat_assets_tests.harvest.server import Response, StandIn

CLIENT_ID, CLIENT_SECRET = "client-7f3a", "secret/91b2 c4"
KEYS = 'client_id_env = "KOHA_ID", client_secret_env = "KOHA_SECRET"'
ENVIRONMENT = {"KOHA_ID": CLIENT_ID, "KOHA_SECRET": CLIENT_SECRET}
DIED = Response("<html><h1>Software error</h1></html>", 500)

_KEYS = {"authorities": ("authority_id", "modified_date"), "biblios": ("biblio_id", "timestamp")}
_COMPARISONS = {">": operator.gt, ">=": operator.ge}


class Koha(StandIn):
    """`tables` holds (record, modified) by id. A route under /api/v1 is the method `rest_METHOD`."""

    def __init__(self, flavour="unimarc"):
        super().__init__()
        self.flavour, self.tables = flavour, {"authorities": {}, "biblios": {}}
        self.ilsdi_url = f"{self.url}/cgi-bin/koha/ilsdi.pl"
        self.tokens, self.issued, self.permissions = set(), 0, {"catalogue"}
        self.oauth_enabled = True
        self.corrupt = set()
        """Ids of records that Koha dies on."""
        self.date_filters = {"modified_date", "timestamp"}

    def save(self, records, table="authorities", ids=None):
        for number, marc in zip(ids or [int(r.control("001")) for r in records], records, strict=True):
            self.tables[table][number] = (marc, self.clock)

    def delete(self, number, table="authorities"):
        del self.tables[table][number]

    def answer(self, request):
        if request.path == "/cgi-bin/koha/ilsdi.pl":
            return self.ilsdi(request.query)
        if request.path == "/api/v1/oauth/token":
            return self.grant(dict(parse_qsl(request.body.decode())))
        table, _, number = request.path.removeprefix("/api/v1/").partition("/")
        if table not in self.tables:
            return _json({"error": "Not found."}, 404)
        if request.headers.get("Authorization", "").removeprefix("Bearer ") not in self.tokens:
            return _json({"error": "Authentication failure."}, 401)
        needed = "catalogue" if request.method == "GET" else "editauthorities"
        if needed not in self.permissions:
            return _json({"error": "Authorization failure.", "required_permissions": {needed: "1"}}, 403)
        return getattr(self, f"rest_{request.method.lower()}")(request, table, int(number or 0))

    def ilsdi(self, query):
        service = query["service"]
        table = self.tables["biblios" if service == "GetRecords" else "authorities"]
        ids = [int(number) for number in query.get("id", "").split(" ") if number]
        dies_on_missing = (self.flavour, service) == ("marc21", "GetAuthorityRecords")
        if self.corrupt & set(ids) or (dies_on_missing and not set(ids) <= set(table)):
            return DIED
        parts = []
        for number in ids:
            text = "<code>RecordNotFound</code>"
            if number in table:
                text = escape(f'<?xml version="1.0" encoding="UTF-8"?>\n{marcxml(table[number][0])}\n')
                if service == "GetRecords":
                    text = f"<biblionumber>{number}</biblionumber><items></items><marcxml>{text}</marcxml>"
            parts.append(f"<record>{text}</record>")
        content = "\n".join(parts) or "<code>MissingParameter</code>"
        return Response(f'<?xml version="1.0" encoding="UTF-8" ?>\n<{service}>{content}</{service}>\n')

    def grant(self, form):
        if not self.oauth_enabled or form["grant_type"] != "client_credentials":
            return _json({"error": "Unimplemented grant type"}, 400)
        if (form["client_id"], form["client_secret"]) != (CLIENT_ID, CLIENT_SECRET):
            return _json({"error": "unauthorized_client"}, 403)
        self.issued += 1
        self.tokens.add(token := f"token-{self.issued}-e5d1")
        return _json({"access_token": token, "token_type": "Bearer", "expires_in": 3600})

    def rest_get(self, request, table, number):
        accept, query, (id_key, date_key) = request.headers["Accept"], request.query, _KEYS[table]
        if accept not in ("application/json", "application/marc-in-json"):
            return _json(["application/json", "application/marc-in-json"], 406)
        if not set(query) <= {"q", "_order_by", "_per_page", "_page"} or query.get("_per_page") == "0":
            return _json({"errors": [{"message": "Malformed query string"}]}, 400)
        wanted = json.loads(query.get("q", "{}"))
        if not set(wanted) <= {id_key, *self.date_filters}:
            return _json({"error": "Something went wrong, check Koha logs for details."}, 500)
        if number and number not in self.tables[table]:
            return _json({"error": "Object not found."}, 404)
        ids = [number] if number else self._page(table, query, wanted)
        if accept == "application/json":
            rows = [{id_key: n, date_key: self.tables[table][n][1].isoformat()} for n in ids]
        elif self.corrupt & set(ids):
            return DIED
        else:
            rows = [to_marc_in_json(self.tables[table][n][0]) for n in ids]
        return _json(rows[0] if number else rows)

    def _page(self, table, query, wanted):
        id_key, rows = _KEYS[table][0], self.tables[table]
        ids = sorted(rows, reverse=query.get("_order_by") != id_key)
        for key, condition in wanted.items():
            for sign, value in condition.items():
                passes, bound = _COMPARISONS[sign], value if key == id_key else datetime.fromisoformat(value)
                ids = [n for n in ids if passes(n if key == id_key else rows[n][1], bound)]
        size = int(query.get("_per_page", 20))
        return ids[(int(query.get("_page", 1)) - 1) * size :][:size]


def _json(value, status=200):
    return Response(json.dumps(value, ensure_ascii=False), status, {"Content-Type": "application/json"})
