import os
from pathlib import Path

from concat_assets.cli.options import ConfigOption
from concat_assets.errors import UsageError
from concat_assets.packaged import packaged


def init(config: ConfigOption = None) -> None:
    """Write a commented settings file to start from."""
    path = config or Path(os.environ.get("CONCAT_CONFIG") or "concat.toml")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        with path.open("xb") as file:
            file.write(packaged("config/template.toml").read_bytes())
    except FileExistsError:
        raise UsageError(f"{path} exists already, and was left as it is.") from None
    print(f"Wrote {path}. Name your libraries' files in it, then run `concat check` and `concat run`.")
