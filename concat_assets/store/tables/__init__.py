"""Every table and view of the store, one module per stage."""

import importlib
import pkgutil
from functools import cache

from concat_assets.store.table import Table, View


@cache
def declared() -> tuple[Table | View, ...]:
    """All that this package's modules declare, tables before the views that read them."""
    found = {
        value.name: value
        for module in pkgutil.iter_modules(__path__, f"{__name__}.")
        for value in vars(importlib.import_module(module.name)).values()
        if isinstance(value, Table | View)
    }
    return tuple(sorted(found.values(), key=lambda relation: (isinstance(relation, View), relation.name)))


def kept_tables() -> list[Table]:
    return [table for table in declared() if isinstance(table, Table) and table.kept]
