import subprocess
import sys

import dagster as dg
import pytest

from concat_assets.definitions import defs
from concat_assets.defs import checks
from concat_assets.defs.dead_runs import fail_dead_runs, process_tag
from concat_assets.defs.running import open_runner
from concat_assets.store.tables.enriched import WIKIDATA_ENRICHED
from concat_assets.store.tables.raw import RAW_AUTHORITIES
from concat_assets_tests.builders import ROOT

PER_LIBRARY = ["raw_authorities", "unimarc_authorities", "cleaned", "isni_enriched", "wikidata_enriched"]
SPINE = [*PER_LIBRARY, "clusters", "merged_union_file"]
FIRST = "record_id = 'k-franko'"
INVARIANTS = [
    *checks.raw(RAW_AUTHORITIES),
    *checks.identifiers(WIKIDATA_ENRICHED),
    *(*checks.CONVERTED, *checks.CLEANED, *checks.CLUSTERED, *checks.MERGED),
]
DAMAGE = [
    f"INSERT INTO raw_authorities FROM raw_authorities WHERE {FIRST}",
    f"DELETE FROM cleaned_records WHERE {FIRST}",
    "UPDATE wikidata_enriched SET value = '0000 0099'",
    "INSERT INTO authority_rejects SELECT library, record_id, 'x' FROM unimarc_authorities",
    "UPDATE unimarc_authorities SET fields = fields[:1]",
    "DELETE FROM cleaned WHERE tag = '200'",
    "UPDATE clusters SET union_id = 'A1'",
    "UPDATE merged_union_file SET control_number = 'A1', fields = fields[:1]",
]


def test_each_asset_of_the_spine_follows_the_one_before_and_is_described():
    graph = defs.resolve_asset_graph()
    for before, name in zip([None, *SPINE], SPINE, strict=False):
        node = graph.get(dg.AssetKey(name))
        assert before is None or dg.AssetKey(before) in node.parent_keys
        assert node.is_partitioned == (name in PER_LIBRARY)
        assert node.description.startswith("One row per")
        assert node.code_version
        assert node.check_keys


def test_publishing_waits_for_every_other_asset():
    graph = defs.resolve_asset_graph()
    assert dg.AssetSelection.assets("publication").upstream().resolve(graph) == graph.get_all_asset_keys()


def test_a_backfill_from_any_per_library_asset_reaches_all_such_assets_downstream():
    graph = defs.resolve_asset_graph()
    per_library = {key for key in graph.get_all_asset_keys() if graph.get(key).is_partitioned}

    def reached(key):
        return {key}.union(*map(reached, graph.get(key).child_keys & per_library))

    for key in per_library:
        assert reached(key) == dg.AssetSelection.assets(key).downstream().resolve(graph) & per_library


def test_every_invariant_holds_on_a_build_and_fails_on_a_damaged_one(demo_copy):
    with demo_copy.store.open() as db:
        assert [each.name for each in INVARIANTS if each.count_offenders(db)] == []
        for statement in DAMAGE:
            db.execute(statement)
        assert [each.name for each in INVARIANTS if not each.count_offenders(db)] == []


def test_a_failed_check_stops_the_build_before_publishing(demo_copy):
    published = demo_copy.store.current.resolve()
    with demo_copy.store.open() as db:
        db.execute(f"INSERT INTO unimarc_authorities FROM unimarc_authorities WHERE {FIRST}")
    with open_runner(demo_copy, defs) as runner:
        assert "each_record_once" in "".join(runner.build(offline=True))
    assert demo_copy.store.current.resolve() == published


@pytest.mark.parametrize("alive", [True, False])
def test_a_run_is_failed_once_its_process_is_gone(tmp_path, alive):
    with dg.DagsterInstance.local_temp(str(tmp_path)) as instance:
        tags = process_tag(instance) if alive else _tag_of_an_ended_process(tmp_path)
        run = instance.add_run(dg.DagsterRun("build", tags=tags, status=dg.DagsterRunStatus.STARTED))
        fail_dead_runs(instance)
        assert instance.get_run_by_id(run.run_id).is_finished != alive


def _tag_of_an_ended_process(home):
    script = """import sys, dagster
from concat_assets.defs.dead_runs import process_tag
print(*process_tag(dagster.DagsterInstance.local_temp(sys.argv[1])).popitem())"""
    return dict([subprocess.check_output([sys.executable, "-c", script, home], text=True, cwd=ROOT).split()])
