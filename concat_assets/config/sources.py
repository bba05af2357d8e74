"""Where a library's records come from."""

from concat_assets.config.section import Section, SettingsPath


class FileSource(Section):
    file: SettingsPath
    """A file, a folder or a glob."""
    encoding: str | None = None

    @property
    def address(self) -> str:
        return str(self.file)

    @property
    def identity(self) -> str:
        """The settings that decide which records arrive."""
        return self.model_dump_json()


Source = FileSource
