from contextlib import suppress
from typing import Annotated

import typer

from concat_assets.cli.options import ConfigOption, DataOption


def serve(
    config: ConfigOption = None,
    data: DataOption = None,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes any free one.")] = 8000,
    host: Annotated[str, typer.Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    read_only: Annotated[bool, typer.Option("--read-only", help="Take no decisions from anyone.")] = False,
) -> None:
    """Serve the search and review pages, and the protocols, over the published build."""
    from concat_assets.project import open_project

    project = open_project(config, data)

    from concat_assets.web.server import create_server, listen, url_of

    server = create_server(project, host, read_only)
    with listen(host, port) as listener, suppress(KeyboardInterrupt):
        print(f"Serving at {url_of(listener)}. Ctrl+C stops it.", flush=True)
        server.run([listener])
