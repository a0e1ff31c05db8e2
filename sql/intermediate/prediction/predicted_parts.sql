-- One row per feeder, scenario, measure and part: its yearly loss. A part is a class of failure, or
-- a side of origin for everything else.
with network_means as (
    select equipment_class, measure, exact_sum(loss) / sum(events) as mean_loss
    from intermediate.history_losses
    where origin_side = 'unplanned'
    group by equipment_class, measure
),

losses_per_failure as (
    select
        rates.scope_id as feeder,
        rates.equipment_class,
        measures.measure,
        rates.quantity,
        rates.rate_expected,
        rates.rate_conservative,
        coalesce(own.events, 0) as own_failures,
        -- A class of the user's own that never failed: a tenth of the feeder, for four hours.
        coalesce(
            network_means.mean_loss,
            coalesce(typical.default_share, 0.1) * measures.whole_feeder
                * if(measures.is_of_time, coalesce(rates.mttr_expected_h, 4), 1)
        ) as borrowed_loss,
        -- A feeder with under five failures of its own makes up the five with borrowed ones.
        (coalesce(own.loss, 0) + greatest(5 - own_failures, 0) * borrowed_loss)
            / greatest(own_failures, 5) as mean_loss,
        case
            when own_failures >= 5 then 'own'
            when network_means.mean_loss is not null then 'borrowed'
            else 'default'
        end as loss_basis
    from marts.failure_rates as rates
    inner join intermediate.feeder_measures as measures on rates.scope_id = measures.feeder
    left join intermediate.history_losses as own
        on rates.scope_id = own.feeder
        and rates.equipment_class = own.equipment_class
        and measures.measure = own.measure
    left join network_means
        on rates.equipment_class = network_means.equipment_class
        and measures.measure = network_means.measure
    left join core.typical_rates as typical on rates.equipment_class = typical.equipment_class
    where rates.scope = 'feeder'
),

scenarios as (
    select unnest(['expected', 'conservative']) as scenario
)

select
    feeder,
    scenario,
    measure,
    'unplanned' as origin_side,
    equipment_class,
    quantity * if(scenario = 'expected', rate_expected, rate_conservative) as failures_per_year,
    loss_basis,
    failures_per_year * mean_loss as loss_per_year
from losses_per_failure
cross join scenarios
union all by name
select
    measures.feeder,
    scenarios.scenario,
    measures.measure,
    sides.origin_side,
    coalesce(losses.loss, 0) / measures.years as loss_per_year
from intermediate.feeder_measures as measures
cross join scenarios
cross join (values ('planned'), ('external'), ('unknown')) as sides (origin_side)
left join intermediate.history_losses as losses
    on measures.feeder = losses.feeder
    and measures.measure = losses.measure
    and sides.origin_side = losses.origin_side
