-- One row per corrected row that its log's own values would have made usable, with what it would
-- then add to its feeder's indices.
with joined as (
    select
        logged.* exclude (ended_at, installed_kva),
        loads.source_file,
        date_trunc('month', logged.started_at)::date as month,
        -- Another export may have given the row its end.
        if(
            logged.ended_at is not distinct from corrected_rows.ended_at,
            coalesce(counted.ended_at, logged.ended_at),
            logged.ended_at
        ) as ended_at,
        coalesce(logged.installed_kva, register.installed_kva) as installed_kva,
        -- Of a stage, the same share is taken to have been off already.
        logged.kva_out * coalesce(per(counted.kva_counted, counted.kva_out), 1) as kva_counted,
        rule_sets.sustained_over_s,
        counts_against_limits(
            logged.origin, logged.force_majeure is true, counted_origins, counts_force_majeure
        ) as is_regulated,
        is_listed and row_id not in (select row_id from core.superseded_rows)
            or counted.row_id is not null as would_count
    from intermediate.rows_as_logged as logged
    inner join intermediate.loads using (load_id)
    inner join intermediate.corrected_rows using (row_id)
    left join core.interruptions as counted using (row_id)
    inner join core.rule_sets
        on logged.started_at::date >= rule_sets.valid_from
        and logged.started_at::date < rule_sets.valid_until
    left join core.feeder_periods as register
        on logged.feeder = register.feeder
        and logged.started_at::date >= register.valid_from
        and logged.started_at::date < register.valid_until
)

select
    joined.* exclude (sustained_over_s, force_majeure, is_listed),
    hours_between(started_at, ended_at) as duration_h,
    lasts_over(started_at, ended_at, sustained_over_s) as is_sustained,
    fmik_of(is_sustained, kva_counted, installed_kva) as fmik,
    ttik_h_of(is_sustained, kva_out, installed_kva, duration_h) as ttik_h
from joined
