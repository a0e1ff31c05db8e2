-- One row per consumer, yearly period and metric, in each month that a run has been made for. Of low
-- voltage, there are only the breaches.
with reported as (
    select run_month as month from audit.runs where outcome = 'published'
    union
    select run_month from core.parameters
),

verdicts as (
    from core.supply_point_compliance
    where month in (from reported)
        and month >= getvariable('first_reported_month')::date
        and (voltage_level != 'low' or verdict = 'breach')
)

select
    consumer, month, period, metric, consumers.feeder, consumers.voltage_level, load, transformer,
    value, limit_value, verdict, fine_usd, is_judged, months_observed
from core.consumers
inner join verdicts using (supply_point)
where last_day(month) >= valid_from and last_day(month) < valid_until
