-- One row per consumer, observed month, yearly period and metric.
select
    consumer, month, period, metric, consumers.feeder, consumers.voltage_level, value, limit_value,
    verdict, fine_usd, is_judged, value_at_worst, interruptions_not_attributed, months_observed
from core.consumers
inner join core.supply_point_compliance using (supply_point)
where last_day(month) >= valid_from and last_day(month) < valid_until
