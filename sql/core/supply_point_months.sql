-- One row per supply point and month in which it was off, or may have been.
with own as (
    select
        supply_point, month, count(*) as fic, sum(duration_us) as dic_us,
        max(duration_us) as longest_us
    from intermediate.supply_point_spells
    group by supply_point, month
),

unattributed as (
    select supply_point, month, count(*) as interruptions_not_attributed
    from core.supply_point_rows
    where evidence = 'not_attributed' and is_sustained
    group by supply_point, month
)

select
    supply_point,
    month,
    coalesce(fic, 0) as fic,
    coalesce(dic_us, 0) as dic_us,
    coalesce(longest_us, 0) as longest_us,
    coalesce(interruptions_not_attributed, 0) as interruptions_not_attributed,
    fic_at_worst,
    dic_at_worst_us
from own
full join unattributed using (supply_point, month)
full join intermediate.supply_point_worst using (supply_point, month)
