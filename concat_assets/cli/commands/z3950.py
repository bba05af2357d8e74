import signal
from contextlib import suppress
from typing import Annotated

import typer

from concat_assets.cli.options import ConfigOption, DataOption


def z3950(
    config: ConfigOption = None,
    data: DataOption = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes any free one.")] = 2100,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
) -> None:
    """Serve the published records over Z39.50, through Zebra, following each new build."""
    from concat_assets.project import open_project

    project = open_project(config, data)

    from concat_assets.web.server import listen
    from concat_assets.zebra.server import serve_z3950

    # A port that is taken is reported now, and not after the indexing.
    with listen(host, port) as listener:
        port = listener.getsockname()[1]
    for stop in (signal.SIGTERM, signal.SIGHUP):
        if signal.getsignal(stop) == signal.SIG_DFL:
            signal.signal(stop, signal.default_int_handler)
    message = f"Serving {host}:{port}/authorities and {host}:{port}/books. Ctrl+C stops it."
    with suppress(KeyboardInterrupt):
        serve_z3950(project.store, host, port, lambda: print(message, flush=True))
