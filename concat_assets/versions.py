"""Code versions taken from the code itself, so that nobody can forget to raise one."""

import hashlib

from concat_assets.packaged import packaged


def code_version(*names: str) -> str:
    """A digest of the named files and folders of the package, such as "marc" or "prepare/convert.py"."""
    digest = hashlib.sha256()
    for name in names:
        root = packaged(name)
        for path in sorted(root.rglob("*")) if root.is_dir() else [root]:
            if not path.is_dir() and "__pycache__" not in path.parts:
                digest.update(path.read_bytes())
    return digest.hexdigest()[:12]
