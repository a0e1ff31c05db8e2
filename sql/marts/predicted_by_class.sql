-- One row per feeder, scenario and equipment class: what its failures add to the feeder's regulated
-- indices in a year.
select
    feeder,
    scenario,
    equipment_class,
    max(failures_per_year) as failures_per_year,
    max(loss_per_year) filter (measure = 'fmik') as fmik,
    max(loss_per_year) filter (measure = 'ttik_h') as ttik_h,
    max(loss_per_year) filter (measure = 'saifi') as saifi,
    max(loss_per_year) filter (measure = 'saidi_h') as saidi_h,
    max(loss_per_year) filter (measure = 'ens_kwh') as ens_kwh,
    coalesce(max(loss_basis) filter (measure = 'kva'), max(loss_basis)) as loss_basis
from intermediate.predicted_parts
where origin_side = 'unplanned'
group by feeder, scenario, equipment_class
