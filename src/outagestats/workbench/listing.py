"""Sorts and pages a long table on the server. What was typed reaches SQL only as parameters."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from outagestats.workbench.rendering import address
from outagestats.workbench.visit import Visit

ROWS_PER_PAGE = 50


@dataclass(frozen=True)
class Listing:
    """One page of a query's rows.

    Attributes:
        count: The rows of every page.
        sort: A code of the query's orders, after a minus sign if it descends.
        fields: The rest of the address, such as the filters.
    """

    rows: list[dict[str, Any]]
    count: int
    page: int
    sort: str
    path: str
    fields: Mapping[str, str]

    @property
    def first(self) -> int:
        """The number of this page's first row, from 1."""
        return (self.page - 1) * ROWS_PER_PAGE + 1

    @property
    def last(self) -> int:
        """The number of this page's last row."""
        return self.first + len(self.rows) - 1

    def at_page(self, page: int) -> str:
        """Return the address of another page."""
        return address(self.path, **self.fields, sort=self.sort, page=page)

    def sorted_by(self, code: str, *, is_largest_first: bool) -> str:
        """Return the address of the rows sorted by a column, or the other way if they are."""
        descends = self.sort == code or (is_largest_first and self.sort != f"-{code}")
        return address(self.path, **self.fields, sort="-" * descends + code)


def read_listing(
    visit: Visit,
    sql: str,
    parameters: Sequence[object],
    orders: Mapping[str, str],
    *,
    default_sort: str,
    count: int | None = None,
) -> Listing:
    """Read the page and the order that the address asks for.

    Args:
        orders: The columns to sort by, for each code. The last breaks ties, so it must be unique.
        count: The query's rows, if the caller has counted them.
    """
    if count is None:
        count = int(visit.warehouse.value(f"select count(*) from ({sql})", *parameters))
    sort = visit.text("sort") if visit.text("sort").removeprefix("-") in orders else default_sort
    direction = "desc" if sort.startswith("-") else "asc"
    columns = f"{orders[sort.removeprefix('-')]}, {[*orders.values()][-1]}".split(", ")
    order = ", ".join(f"{column} {direction} nulls last" for column in columns)
    page = max(1, min(visit.number("page"), -(-count // ROWS_PER_PAGE)))
    rows = visit.warehouse.records(
        f"from ({sql}) order by {order} limit {ROWS_PER_PAGE} offset {(page - 1) * ROWS_PER_PAGE}",
        *parameters,
    )
    fields = {k: v for k, v in visit.request.query_params.items() if k not in ("sort", "page")}
    return Listing(rows, count, page, sort, visit.request.url.path, fields)


def holds_text(*columns: str) -> str:
    """Return the SQL test that some column holds the next parameter, whatever case and accents."""
    joined = f"concat_ws(' ', {', '.join(columns)})"
    return f"contains(lower(strip_accents({joined})), lower(strip_accents(?)))"
