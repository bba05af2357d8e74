import dagster as dg

from concat_assets.defs.enrichment_schedule import continue_enrichment
from concat_assets.defs.resources import ProjectResource
from concat_assets_tests.enrich.services import isni


def test_the_schedule_builds_only_while_something_is_pending(consortium):
    def tick():
        project = ProjectResource(settings_file=str(consortium.config))
        with (
            dg.instance_for_test() as instance,
            dg.build_schedule_context(instance, resources={"project": project}) as context,
        ):
            return continue_enrichment(context)

    consortium.load("kyiv", [f"010 ## $a{isni(1)}", "200 #1 $aФранко$gІван"])
    consortium.enrich(online=False)
    assert sorted(tick().tags.values()) == ["kyiv", "lviv"]
    consortium.enrich()
    assert isinstance(tick(), dg.SkipReason)
