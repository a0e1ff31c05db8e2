-- One row per event among the ten of the run's month with the most kVA-hours out.
with largest as (
    select year_events.*
    from intermediate.year_events
    inner join core.parameters on month = run_month
    order by kva_h desc, customer_h desc, started_at, feeder, kva_out desc, row_id
    limit 10
)

select
    row_number() over (
        order by
            kva_h desc, customer_h desc, largest.started_at, largest.feeder, largest.kva_out desc,
            row_id
    ) as size_rank,
    largest.* exclude (row_id, month, kva_h, customer_h),
    interruption_id, origin, cause_group, cause_subgroup, cause, cause_detail, is_force_majeure,
    source_file, source_sheet, source_row
from largest
inner join core.interruptions using (row_id)
