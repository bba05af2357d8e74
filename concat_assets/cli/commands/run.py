from typing import Annotated

import typer

from concat_assets.cli.options import ConfigOption, DataOption

AllowWithdrawals = Annotated[
    bool,
    typer.Option("--allow-withdrawals", help="Accept a harvest that withdraws much of a library's records."),
]


def run(
    config: ConfigOption = None, data: DataOption = None, allow_withdrawals: AllowWithdrawals = False
) -> None:
    """Harvest every library, build and publish."""
    from concat_assets.harvest.files import is_large_first_harvest
    from concat_assets.parallel import start_workers
    from concat_assets.project import open_project

    project = open_project(config, data)
    if is_large_first_harvest(project):
        start_workers(
            "concat_assets.prepare.convert", "concat_assets.prepare.clean", "concat_assets.updates.stage"
        )

    from concat_assets.cli.build import build_and_report

    build_and_report(project, harvest=True, allow_withdrawals=allow_withdrawals)
