-- One row per accepted log row.
with joined as (
    select
        log_rows.row_id,
        coalesce(stages.incident_id, log_rows.row_id) as incident_id,
        log_rows.interruption_id,
        log_rows.feeder,
        -- The register first, because a substation's total comes from it.
        coalesce(register.substation, log_rows.substation) as substation,
        date_trunc('month', log_rows.started_at)::date as month,
        log_rows.started_at,
        log_rows.ended_at,
        hours_between(log_rows.started_at, log_rows.ended_at) as duration_h,
        log_rows.kva_out,
        coalesce(log_rows.installed_kva, register.installed_kva) as installed_kva,
        log_rows.customers_out,
        coalesce(log_rows.customers_served, register.customers) as customers_served,
        log_rows.kva_out * (
            1 - coalesce(stages.kva_share_already_off, 0) * settings.count_stages_once::integer
        ) as kva_counted,
        log_rows.customers_out * (
            1 - coalesce(stages.customers_share_already_off, 0)
            * settings.count_stages_once::integer
        ) as customers_counted,
        classifications.origin,
        classifications.cause_group,
        classifications.cause_subgroup,
        log_rows.cause,
        log_rows.cause_detail,
        log_rows.cause_code,
        classifications.equipment_class,
        classifications.feeder_class,
        classifications.extent,
        as_id(log_rows.asset_text) as asset,
        as_id(log_rows.device_text) as device,
        log_rows.location,
        as_id(log_rows.consumers_text) as consumers,
        coalesce(log_rows.force_majeure, false) as is_force_majeure,
        log_rows.ended_at is null as is_open,
        lasts_over(log_rows.started_at, log_rows.ended_at, rule_sets.sustained_over_s)
            as is_sustained,
        counts_against_limits(
            classifications.origin, is_force_majeure, counted_origins, counts_force_majeure
        ) as is_regulated,
        register.average_kw,
        log_rows.kva_out * settings.ens_kw_per_kva as kw_by_factor,
        log_rows.load_id,
        log_rows.source_file,
        log_rows.source_sheet,
        log_rows.source_row
    from intermediate.log_rows
    cross join intermediate.settings
    inner join core.classifications
        on log_rows.origin_text is not distinct from classifications.origin_text
        and log_rows.cause is not distinct from classifications.cause
        and log_rows.cause_detail is not distinct from classifications.cause_detail
        and log_rows.description is not distinct from classifications.description
        and log_rows.subsystem_text is not distinct from classifications.subsystem_text
        and log_rows.equipment_text is not distinct from classifications.equipment_text
        and log_rows.feeder_class_text is not distinct from classifications.feeder_class_text
        and log_rows.extent_text is not distinct from classifications.extent_text
    inner join core.rule_sets
        on log_rows.started_at::date >= rule_sets.valid_from
        and log_rows.started_at::date < rule_sets.valid_until
    left join core.feeder_periods as register
        on log_rows.feeder = register.feeder
        and log_rows.started_at::date >= register.valid_from
        and log_rows.started_at::date < register.valid_until
    left join intermediate.stages on log_rows.row_id = stages.row_id
    where log_rows.started_at >= rows_from()
),

shares as (
    select
        joined.*,
        is_sustained::integer as sustained,
        per(kva_out, installed_kva) as kva_share,
        per(customers_out, customers_served) as customers_share,
        coalesce(kva_share, customers_share) * average_kw as kw_by_average
    from joined
)

select
    row_id, incident_id, interruption_id, feeder, substation, month, started_at, ended_at,
    duration_h, kva_out, installed_kva, customers_out, customers_served, kva_counted,
    customers_counted, origin, cause_group, cause, cause_detail, cause_code, equipment_class,
    feeder_class, extent, is_force_majeure, is_open, is_sustained, is_regulated,
    asset, device, location, consumers,
    cause_subgroup, load_id, source_file, source_sheet, source_row,
    -- kva_counted is kva_out, unless count_stages_once takes off what was off already.
    fmik_of(is_sustained, kva_counted, installed_kva) as fmik,
    ttik_h_of(is_sustained, kva_out, installed_kva, duration_h) as ttik_h,
    -- The same by customers, as IEEE 1366 defines them.
    sustained * per(customers_counted, customers_served) as saifi,
    sustained * customers_share * duration_h as saidi_h,
    (1 - sustained) * customers_share as maifi,
    sustained * coalesce(kw_by_average, kw_by_factor) * duration_h as ens_kwh,
    case
        when kw_by_average is not null then 'average_kw'
        when kw_by_factor is not null then 'kva_factor'
    end as ens_basis
from shares
