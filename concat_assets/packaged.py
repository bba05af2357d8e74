"""Files that stand at the top of a checkout and inside the package in a wheel."""

from pathlib import Path

PACKAGE = Path(__file__).parent


def packaged(name: str) -> Path:
    """The path of `xslt/...`, `dagster.yaml` or anything inside the package."""
    installed = PACKAGE / name
    return installed if installed.exists() else PACKAGE.parent / name
