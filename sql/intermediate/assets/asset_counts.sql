-- One row per failed asset whose class has a known number of assets on its feeder: its failures, its
-- class's, and the share of those that would be its own if all were alike.
with named as (
    select
        feeder,
        asset,
        asset_classes.equipment_class,
        incident_id,
        started_at,
        -- Stages that a log gives no common id are still one failure of the asset.
        coalesce(started_at > max(coalesce(ended_at, started_at)) over earlier, true) as is_separate
    from (select *, equipment_id as asset from intermediate.equipment_incidents)
    inner join intermediate.asset_classes using (feeder, asset)
    where field = 'asset' and is_failure
    window earlier as (
        partition by feeder, asset
        order by started_at, incident_id
        rows between unbounded preceding and 1 preceding
    )
),

-- Failures that name no asset count for the class, once the logs have begun to name them.
class_events as (
    select feeder, equipment_class, started_at from named where is_separate
    union all
    select feeder, equipment_class, started_at
    from core.failures
    semi join core.months using (month)
    anti join named using (incident_id)
    where month <= (select run_month from core.parameters)
        and month >= (select date_trunc('month', min(started_at)) from named)
),

class_totals as (
    select
        feeder,
        equipment_class,
        count(*) as class_failures,
        exact_sum(1 / quantity) as failures_per_unit
    from class_events
    inner join intermediate.class_stock using (feeder, equipment_class)
    where started_at >= valid_from and started_at < valid_until
    group by feeder, equipment_class
),

own as (
    select feeder, asset, count(*) as separate_failures from named where is_separate group by all
),

expected as (
    select
        feeder,
        asset,
        separate_failures,
        class_failures,
        failures_per_unit * if(is_line(equipment_class), length_km, 1) as expected_failures
    from own
    inner join intermediate.asset_classes using (feeder, asset)
    inner join class_totals using (feeder, equipment_class)
    where is_one_asset
)

from expected where expected_failures > 0 order by feeder, asset
