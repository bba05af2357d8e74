"""concat status"""

from concat_assets.cli.options import ConfigOption, DataOption


def status(config: ConfigOption = None, data: DataOption = None) -> None:
    """Show each library's last harvest and its counts."""
    from concat_assets.harvest.status import status_lines
    from concat_assets.project import open_project

    print("\n".join(status_lines(open_project(config, data))))
