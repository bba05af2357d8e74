from typing import Annotated

import typer

from concat_assets.cli.options import ConfigOption, DataOption


def train(
    reset: Annotated[bool, typer.Option("--reset", help="Go back to the shipped weights.")] = False,
    config: ConfigOption = None,
    data: DataOption = None,
) -> None:
    """Refit the weights of matching on this consortium's records, identifiers and decisions."""
    from concat_assets.match import training
    from concat_assets.match.model import trained_weights_path
    from concat_assets.project import open_project

    project = open_project(config, data)
    path = trained_weights_path(project.store)
    if reset:
        path.unlink(missing_ok=True)
        print("The shipped weights apply from the next build.")
        return
    result = training.train(project)
    print(f"Labelled pairs: {result.same:,} same and {result.different:,} different.")
    print(
        f"Surprise at an unseen label, in bits: {result.surprise_before:.3f} with the shipped weights, "
        f"{result.surprise_after:.3f} refitted."
    )
    if result.better:
        print(f"Wrote {path}. `concat rebuild` applies it.")
    else:
        print("The refitted weights are no better, so nothing was changed.")
