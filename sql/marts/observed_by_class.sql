-- One row per feeder and equipment class: what its failures added to the feeder's regulated indices
-- in a mean year of the history.
with losses as (
    select
        rates.scope_id as feeder,
        rates.equipment_class,
        rates.failures + rates.failures_left_out as failures,
        measures.measure,
        coalesce(losses.loss, 0) / measures.years as loss_per_year
    from marts.failure_rates as rates
    inner join intermediate.feeder_measures as measures on rates.scope_id = measures.feeder
    left join intermediate.history_losses as losses
        on rates.scope_id = losses.feeder
        and rates.equipment_class = losses.equipment_class
        and measures.measure = losses.measure
    where rates.scope = 'feeder'
)

select
    feeder,
    equipment_class,
    months_of_history,
    failures / feeder_years as failures_per_year,
    max(loss_per_year) filter (measure = 'fmik') as fmik,
    max(loss_per_year) filter (measure = 'ttik_h') as ttik_h,
    max(loss_per_year) filter (measure = 'saifi') as saifi,
    max(loss_per_year) filter (measure = 'saidi_h') as saidi_h,
    max(loss_per_year) filter (measure = 'ens_kwh') as ens_kwh
from losses
inner join intermediate.current_feeders using (feeder)
group by feeder, equipment_class, months_of_history, failures, feeder_years
