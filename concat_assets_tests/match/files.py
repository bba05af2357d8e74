"""Small authority files, taken through the real stages as far as the clusters."""

from xml.sax.saxutils import escape

from concat_assets.enrich.stages import enrich_from_isni, enrich_from_wikidata
from concat_assets.harvest.ingest import harvest
from concat_assets.match.stage import cluster_authorities
from concat_assets.prepare.clean import clean_authorities
from concat_assets.prepare.convert import convert_authorities
from concat_assets.project import open_project
from concat_assets_tests.builders import PERSON_LEADER, field

_LANGUAGES = {"k": "ukr", "r": "rus", "e": "eng"}


def prepared_project(folder, records):
    """`records` maps LIBRARY:ID to its fields, parted by " | ". A bare $a… is a 200 under a surname."""
    libraries = sorted({name.split(":")[0] for name in records}) or ["k"]
    (folder / "concat.toml").write_text(
        "".join(
            f'[libraries.{library}]\nformat = "unimarc"\nlanguage = "{_LANGUAGES[library]}"\n'
            f'authorities = {{ file = "{library}.xml" }}\n'
            for library in libraries
        )
    )
    project = open_project(folder / "concat.toml")
    for library in libraries:
        own = "".join(_xml(name[2:], text) for name, text in records.items() if name[0] == library)
        (folder / f"{library}.xml").write_text(f"<collection>{own}</collection>", encoding="utf-8")
    if records:
        prepare_libraries(project)
    return project


def prepare_libraries(project):
    for library in project.settings.libraries:
        harvest(project, library, "authorities", "test")
        convert_authorities(project, library)
        clean_authorities(project, library)
        enrich_from_isni(project, library, online=False)
        enrich_from_wikidata(project, library, online=False)


def clustered(project):
    """The union id of each LIBRARY:ID."""
    cluster_authorities(project)
    with project.store.open() as db:
        return dict(db.query("SELECT library || ':' || record_id, union_id FROM clusters").rows())


def _xml(record_id, text):
    fields = [field(line if line[0] != "$" else f"200 #1 {line}") for line in text.split(" | ")]
    body = "".join(
        f'<datafield tag="{each.tag}" ind1="{each.indicators[0]}" ind2="{each.indicators[1]}">'
        + "".join(f'<subfield code="{code}">{escape(value)}</subfield>' for code, value in each.subfields)
        + "</datafield>"
        for each in fields
    )
    control = f'<controlfield tag="001">{record_id}</controlfield>'
    return f"<record><leader>{PERSON_LEADER}</leader>{control}{body}</record>"
