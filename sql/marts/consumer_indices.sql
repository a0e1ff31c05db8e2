-- One row per consumer, observed month and period.
select
    consumer, month, period, consumers.feeder, consumers.voltage_level, months_observed, fic, dic_h,
    longest_h, interruptions_not_attributed
from core.consumers
inner join core.supply_point_indices using (supply_point)
where last_day(month) >= valid_from and last_day(month) < valid_until
