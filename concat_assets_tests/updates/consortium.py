"""A Koha that can be written to, and a second library beside it."""

import json
import unicodedata
from datetime import timedelta

from concat_assets.catalog.clean import clean_bibs
from concat_assets.catalog.convert import convert_bibs
from concat_assets.catalog.linking.stage import link_names
from concat_assets.catalog.linking.usage import gather_usage
from concat_assets.enrich.stages import enrich_from_isni, enrich_from_wikidata
from concat_assets.harvest.ingest import harvest
from concat_assets.marc.record import Field, Record
from concat_assets.marc.syntaxes.marc_in_json import from_marc_in_json
from concat_assets.marc.writing import write_marcxml
from concat_assets.match.stage import cluster_authorities
from concat_assets.merge.stage import merge_authorities
from concat_assets.prepare.clean import clean_authorities
from concat_assets.prepare.convert import convert_authorities
from concat_assets.updates.stage import prepare_updates
from concat_assets_tests.builders import field
from concat_assets_tests.harvest.koha import DIED, Koha
from concat_assets_tests.harvest.server import Response


class WritableKoha(Koha):
    """Saving sets 001, 005 and the type, and composes accents."""

    def __init__(self, flavour="unimarc"):
        super().__init__(flavour)
        self.permissions.add("editauthorities")
        self.unsavable = set()

    def rest_put(self, request, table, number):
        if request.headers["Content-Type"] != "application/marc-in-json":
            return Response(status=406)
        if number not in self.tables[table]:
            return Response('{"error": "Object not found."}', 404)
        if number in self.unsavable:
            return DIED
        self.store(number, from_marc_in_json(json.loads(unicodedata.normalize("NFC", request.body.decode()))))
        return Response(json.dumps({"id": number}))

    def store(self, number, marc):
        self.clock += timedelta(minutes=1)
        kind = field("152 ## $bNP" if self.flavour == "unimarc" else "942 ## $aPERSO_NAME")
        own = [Field("001", value=str(number)), Field("005", value=f"{self.clock:%Y%m%d%H%M%S}.0")]
        rest = [each for each in marc.fields if each.tag not in ("001", "005")]
        self.save([Record(marc.leader, (*own, *rest, *([] if kind in rest else [kind])))])

    def edit(self, number, change):
        """As a cataloguer does. `change` turns the record's lines into others."""
        marc = self.tables["authorities"][number][0]
        self.store(number, Record(marc.leader, tuple(map(field, change(self.lines(number))))))

    def lines(self, number):
        return [str(each) for each in self.tables["authorities"][number][0].fields if each.tag != "005"]

    def state(self):
        return {number: self.lines(number) for number in self.tables["authorities"]}

    def writes(self):
        return [r for r in self.requests if r.method != "GET" and not r.path.endswith("/token")]


def write_file(path, records):
    with path.open("wb") as file:
        write_marcxml(records, file)


def build(project, harvesting=True):
    """The stages that library_updates rests on, without Dagster."""
    libraries = project.settings.libraries
    for name, library in libraries.items():
        for kind in ("authorities", "bibs"):
            if harvesting and library.source(kind):
                harvest(project, name, kind, "test")
        convert_authorities(project, name)
        clean_authorities(project, name)
        enrich_from_isni(project, name, False)
        enrich_from_wikidata(project, name, False)
        if library.bibs:
            convert_bibs(project, name)
            clean_bibs(project, name)
            gather_usage(project, name)
    cluster_authorities(project)
    merge_authorities(project)
    if any(library.bibs for library in libraries.values()):
        link_names(project)
    return {name: prepare_updates(project, name) for name in libraries}


def rows(project, sql):
    with project.store.open() as db:
        return db.query(sql).rows()
