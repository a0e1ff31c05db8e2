"""The feeders that a warehouse knows, under every name that a log could give them."""

from typing import TYPE_CHECKING

from outagestats.ingest.names import Names, split_aliases

if TYPE_CHECKING:
    from outagestats.warehouse.reader import Reader


def read_feeder_names(warehouse: "Reader") -> Names:
    """Return the warehouse's feeders, with their aliases."""
    names = Names()
    known = warehouse.frame("select distinct feeder from core.feeder_months order by feeder")
    names.register(known["feeder"])
    for feeder, aliases in warehouse.execute("select feeder, aliases from raw.feeders"):
        for alias in split_aliases(aliases or ""):
            names.add_alias(alias, feeder)
    return names
