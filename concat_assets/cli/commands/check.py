"""concat check"""

from typing import get_args

from concat_assets.cli.options import ConfigOption, DataOption
from concat_assets.errors import ConcatError


def check(config: ConfigOption = None, data: DataOption = None) -> None:
    """Validate the settings and try each source, storing nothing."""
    from concat_assets.harvest.arrivals import Holding
    from concat_assets.harvest.trial import try_source
    from concat_assets.marc.raw import Kind
    from concat_assets.project import open_project

    project, failures = open_project(config, data), 0
    print(f"{project.config_path} is valid.")
    for library_id, library in project.settings.libraries.items():
        for kind in get_args(Kind):
            if source := library.source(kind):
                holding = Holding(library_id, kind, library.format)
                try:
                    print(f"ok      {holding}: {try_source(project.settings, holding, source)}", flush=True)
                except ConcatError as error:
                    print(f"FAILED  {holding}: {error}", flush=True)
                    failures += 1
    if failures:
        raise ConcatError(f"{failures} of the sources cannot be harvested.")
