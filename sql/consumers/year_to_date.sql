-- One row per consumer: its year to date, with its verdicts. $1 is the month.
with verdicts as (
    select
        supply_point,
        any_value(value) filter (metric = 'fic') as fic,
        any_value(limit_value) filter (metric = 'fic') as fic_limit,
        any_value(shown_verdict) filter (metric = 'fic') as fic_verdict,
        any_value(value) filter (metric = 'dic_h') as dic_h,
        any_value(limit_value) filter (metric = 'dic_h') as dic_limit_h,
        any_value(shown_verdict) filter (metric = 'dic_h') as dic_verdict,
        any_value(interruptions_not_attributed) as interruptions_not_attributed,
        sum(fine_usd) as fine_usd,
        -- To sort by: a breach, then a withheld verdict, then medium and high voltage.
        4 * bool_or(verdict = 'breach')::integer
            + 2 * bool_or(shown_verdict = 'not_judged')::integer
            + bool_or(voltage_level != 'low')::integer as gravity
    from (
        select
            supply_point_compliance.*,
            if(verdict = 'open' and not is_judged, 'not_judged', verdict) as shown_verdict
        from core.supply_point_compliance
        where month = $1::date and period = 'year_to_date'
    )
    group by supply_point
)

select consumer, name, feeder, voltage_level, load, transformer, verdicts.*
from core.consumers
inner join verdicts using (supply_point)
where last_day($1::date) >= valid_from and last_day($1::date) < valid_until
