"""The Dagster code location."""

import warnings

import dagster as dg

import concat_assets.defs
from concat_assets.defs.resources import ProjectResource

with warnings.catch_warnings():
    # Checks on partitioned assets are a preview in Dagster, which says so at every start.
    warnings.simplefilter("ignore", dg.PreviewWarning)
    warnings.simplefilter("ignore", dg.BetaWarning)
    defs = dg.load_definitions_from_package_module(
        concat_assets.defs,
        resources={"project": ProjectResource()},
        # One process for a whole run: it holds the build lock throughout, and DuckDB admits no second writer.
        executor=dg.in_process_executor,
    )
