"""python -m benchmarks.fuzz [TARGET ...] [--seconds N] [--folder DIR]

Needs the extras `dev` and `fuzz`. The folder keeps each target's corpus for the next run, and each finding.
`build` is no fuzzer: it runs Concat on the records that `authorities` and `books` have kept.
"""

import argparse
import contextlib
import importlib
import io
import multiprocessing
import os
import sys
import tempfile
from pathlib import Path

MODULES = {
    "files": ("iso2709", "marcxml", "json", "mnemonic", "irbis", "charsets", "archives"),
    "records": ("authorities", "books"),
    "texts": ("headings", "dates", "identifiers", "descriptions"),
    "replies": ("oai", "sru", "ilsdi", "koha", "isni", "viaf", "wikidata"),
    "queries": ("cql", "web"),
    "edited": ("settings", "sheet"),
    "build": ("build",),
}
_MODULE_OF = {name: module for module, names in MODULES.items() for name in names}


def fuzz(name: str, seconds: float, folder: Path) -> None:
    os.chdir(folder)
    if name == "build":
        sys.exit(importlib.import_module("benchmarks.fuzz.build").build())
    import atheris

    from benchmarks.fuzz.trial import Trial

    # Atheris names each module on standard error.
    with contextlib.redirect_stderr(io.StringIO()), atheris.instrument_imports(include=["concat_assets"]):
        targets = importlib.import_module(f"benchmarks.fuzz.{_MODULE_OF[name]}").TARGETS
    Trial(name, targets[name], seconds).run()


def main() -> None:
    parser = argparse.ArgumentParser(usage=__doc__)
    parser.add_argument("targets", nargs="*", help=f"all, unless some are named: {', '.join(_MODULE_OF)}")
    parser.add_argument("--seconds", type=float, default=20, help="of processor time for each target")
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir(), "concat-fuzz"))
    arguments = parser.parse_args()
    if unknown := set(arguments.targets) - set(_MODULE_OF):
        parser.error(f"there is no target {min(unknown)}")
    arguments.folder.mkdir(parents=True, exist_ok=True)
    failed = False
    for name in arguments.targets or _MODULE_OF:
        # libFuzzer never returns, so each target has a process of its own.
        process = multiprocessing.Process(target=fuzz, args=(name, arguments.seconds, arguments.folder))
        process.start()
        process.join()
        failed |= bool(process.exitcode)
    sys.exit(failed)


if __name__ == "__main__":
    main()
