"""Counts the consumers, and reads the workbook's sheet of them."""

from datetime import date

import pandas as pd

from outagestats.language import term
from outagestats.reporting.figures import CONSUMER_YEAR, WORST_FIRST
from outagestats.reporting.sheets import MOST_ROWS, Sheet, in_words
from outagestats.reporting.wording import only_the_first
from outagestats.warehouse import catalogue
from outagestats.warehouse.catalogue import Column
from outagestats.warehouse.reader import Reader

_KEY = "consumers"
_TABLE = "core.consumers"
_OTHER_PERIODS = """
    select
        supply_point,
        any_value(fic) filter (period = 'month') as month_fic,
        any_value(dic_h) filter (period = 'month') as month_dic_h,
        any_value(fic) filter (period = 'rolling_year') as rolling_fic,
        any_value(dic_h) filter (period = 'rolling_year') as rolling_dic_h
    from core.supply_point_indices
    where month = $1::date
    group by supply_point
"""
_PREDICTED = """
    select consumer, fic as predicted_fic, dic_h as predicted_dic_h
    from marts.predicted_consumers
    where scenario = 'expected'
"""
_SHEET_ROWS = f"""
    from (from ({CONSUMER_YEAR}) order by {WORST_FIRST} limit {MOST_ROWS})
    inner join ({_OTHER_PERIODS}) using (supply_point)
    left join ({_PREDICTED}) using (consumer)
    order by {WORST_FIRST}
"""
_SHEET_TYPES = {
    **dict.fromkeys(("consumer", "name", "feeder", "voltage_level"), "varchar"),
    **{"fic": "integer", "fic_limit": "double", "fic_verdict": "varchar"},
    **{"dic_h": "double", "dic_limit_h": "double", "dic_verdict": "varchar"},
    **{"interruptions_not_attributed": "integer", "fine_usd": "double"},
    **{"month_fic": "integer", "month_dic_h": "double"},
    **{"rolling_fic": "integer", "rolling_dic_h": "double"},
    **{"predicted_fic": "double", "predicted_dic_h": "double"},
    **dict.fromkeys(("load", "transformer"), "varchar"),
}


def count_consumers(warehouse: Reader, month: date) -> int:
    """Count the consumers that are listed at the end of a month."""
    listed = "last_day($1::date) >= valid_from and last_day($1::date) < valid_until"
    return int(warehouse.value(f"select count(*) from core.consumers where {listed}", month))


def read_consumers_sheet(warehouse: Reader, month: pd.Timestamp) -> Sheet | None:
    """Read the workbook's sheet of consumers, with their names; None if there is none."""
    count = count_consumers(warehouse, month)
    if not count:
        return None
    rows = warehouse.frame(_SHEET_ROWS, month)
    known = {column.name: column for column in catalogue.tables()[_TABLE].columns}
    columns = [
        known.get(name) or Column(name, kind, "USD" if name == "fine_usd" else "", "")
        for name, kind in _SHEET_TYPES.items()
    ]
    limit = only_the_first(len(rows), count, "consumer_indices.csv") if len(rows) < count else ""
    title = term("sheet", _KEY)
    return Sheet(_TABLE, _KEY, title, columns, in_words(rows, _KEY, columns), limit, "")
