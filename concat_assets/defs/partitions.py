"""One partition per library in the settings."""

import dagster as dg

from concat_assets.project import Project

PARTITIONS_NAME = "libraries"
LIBRARIES = dg.DynamicPartitionsDefinition(name=PARTITIONS_NAME)


def sync_partitions(instance: dg.DagsterInstance, project: Project) -> list[str]:
    """Returns the partitions in Dagster's order."""
    libraries = project.settings.libraries
    for key in set(instance.get_dynamic_partitions(PARTITIONS_NAME)) - set(libraries):
        instance.delete_dynamic_partition(PARTITIONS_NAME, key)
    instance.add_dynamic_partitions(PARTITIONS_NAME, list(libraries))
    return list(instance.get_dynamic_partitions(PARTITIONS_NAME))


def all_libraries_tags(partitions: list[str]) -> dict[str, str]:
    """The tags that make one run of the build job cover every library."""
    return {
        "dagster/asset_partition_range_start": partitions[0],
        "dagster/asset_partition_range_end": partitions[-1],
    }
