-- Which assets fail more often than chance explains, and what did they add to the rolling year?
select
    feeder,
    asset,
    equipment_class,
    failures,
    round(expected_failures, 2) as expected,
    round(mttr_h, 1) as mttr_h,
    round(ttik_h, 4) as ttik_h
from marts.asset_failures
where is_repeat_offender
order by failures desc, feeder, asset
