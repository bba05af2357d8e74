import subprocess
import sys

from concat_assets.store.files import scratch_folder
from concat_assets_tests.builders import ROOT

KILLED = """import os, pathlib, sys
from concat_assets.store.files import scratch_folder
with scratch_folder(pathlib.Path(sys.argv[1])) as folder:
    (folder / "large").touch()
    os._exit(9)"""


def test_a_new_scratch_folder_removes_only_those_of_killed_processes(tmp_path):
    (tmp_path / "concat-demo").mkdir()
    with scratch_folder(tmp_path) as in_use:
        subprocess.run([sys.executable, "-c", KILLED, tmp_path], cwd=ROOT, check=False)
        assert len(list(tmp_path.glob("*/large"))) == 1
        with scratch_folder(tmp_path) as new:
            assert set(tmp_path.iterdir()) == {tmp_path / "concat-demo", in_use, new}
    assert list(tmp_path.iterdir()) == [tmp_path / "concat-demo"]
