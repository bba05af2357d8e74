"""Where a library's records come from."""

from concat_assets.config.section import Section, SettingsPath


class FileSource(Section):
    file: SettingsPath
    """A file, a folder or a glob."""
    encoding: str | None = None


Source = FileSource
