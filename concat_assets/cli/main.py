"""Assembles the commands, and turns failures into messages and exit statuses."""

import gc
import importlib
import logging
import pkgutil
import sys
import traceback

import typer

from concat_assets.cli import commands
from concat_assets.errors import ConcatError, full_disk_message


def application() -> typer.Typer:
    app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

    @app.callback()
    def concat() -> None:
        """One union authority file and catalogue from the records of many libraries."""

    # Every command's module is loaded at each start, so each imports its heavy libraries only when it runs.
    for module in pkgutil.iter_modules(commands.__path__):
        command = getattr(importlib.import_module(f"{commands.__name__}.{module.name}"), module.name)
        app.command(module.name)(command)
    return app


def main() -> None:
    # Records are millions of small tuples with no cycles, which the collector would scan again and again.
    gc.set_threshold(200_000, 50, 100)
    log = logging.getLogger("concat_assets")
    log.setLevel(logging.INFO)
    log.addHandler(logging.StreamHandler())
    try:
        application()(prog_name="concat")
    except ConcatError as error:
        print(f"concat: {error}", file=sys.stderr)
        sys.exit(error.exit_status)
    except Exception as error:
        full_disk = full_disk_message("".join(traceback.format_exception(error)))
        if not (full_disk or isinstance(error, OSError)):
            raise
        print(f"concat: {full_disk or error}", file=sys.stderr)
        sys.exit(1)
    finally:
        # Python would otherwise search all of Dagster for garbage on its way out.
        gc.freeze()
