-- One row per observed year. A year with no wage of its own takes the last before it, or the first.
select
    years.year,
    wages.basic_wage_usd,
    case
        when wages.year != years.year then 'nearest_year'
        when is_setting then 'setting'
        else 'table'
    end as wage_source
from (select distinct year(month) as year from core.months) as years
cross join intermediate.known_wages as wages
qualify row_number() over (
    partition by years.year
    -- A wage with no year is the setting for all of them.
    order by coalesce(wages.year > years.year, false), abs(wages.year - years.year) nulls first
) = 1
