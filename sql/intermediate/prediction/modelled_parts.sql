-- One row per feeder, scenario, measure and side of origin: its yearly loss, with the failures from
-- the network model.
with other_origins as (
    select feeder, scenario, measure, origin_side, loss_per_year
    from intermediate.predicted_parts
    where origin_side != 'unplanned'
),

with_other_origins as (
    select distinct feeder
    from core.interruptions
    semi join intermediate.history_months using (feeder, month)
    where is_sustained and is_regulated and origin != 'unplanned'
),

-- The model gives a whole year only in measures that the log has for the other origins.
failures as (
    select feeder, scenario, measure, 'unplanned' as origin_side, loss_per_year
    from (from marts.modelled_failures semi join intermediate.current_feeders using (feeder))
    unpivot (loss_per_year for measure in (fmik, ttik_h, saifi, saidi_h, ens_kwh))
    where (feeder, measure) in (select feeder, measure from other_origins)
        or feeder not in (select feeder from with_other_origins)
)

from failures
union all by name
select other_origins.* from other_origins semi join failures using (feeder, scenario, measure)
