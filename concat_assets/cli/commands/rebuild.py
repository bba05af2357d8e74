from concat_assets.cli.options import ConfigOption, DataOption
from concat_assets.errors import UsageError


def rebuild(config: ConfigOption = None, data: DataOption = None) -> None:
    """Build and publish from what is stored, touching no source and no network."""
    from concat_assets.project import open_project

    project = open_project(config, data)
    if not project.store.database_path.exists():
        raise UsageError(f"Nothing is stored in {project.store.folder}. Run `concat run` first.")

    from concat_assets.cli.build import build_and_report

    build_and_report(project, harvest=False)
