-- One row per observed month.
with logged as (
    select
        month,
        count(*) as log_rows,
        count(kva_out) > 0 as has_kva,
        count(customers_out) > 0 as has_customers,
        count(ens_basis) > 0 as has_energy
    from core.interruptions
    group by month
),

overall as (
    select
        min(month) as first_month,
        max(month) as last_month,
        bool_or(has_kva) as has_kva,
        bool_or(has_customers) as has_customers,
        bool_or(has_energy) as has_energy
    from logged
),

-- With [history] set, every month of it was observed, with rows or without.
observed as (
    select logged.month
    from logged, intermediate.settings
    where settings.first_month is null and settings.last_month is null
    union all
    select
        unnest(generate_series(
            coalesce(settings.first_month, overall.first_month),
            coalesce(settings.last_month, overall.last_month),
            interval 1 month
        ))::date as month
    from overall, intermediate.settings
    where settings.first_month is not null or settings.last_month is not null
)

select
    observed.month,
    day(last_day(observed.month)) as days,
    rule_sets.rule_set,
    coalesce(logged.log_rows, 0) as log_rows,
    coalesce(logged.has_kva, overall.has_kva) as has_kva,
    coalesce(logged.has_customers, overall.has_customers) as has_customers,
    coalesce(logged.has_energy, overall.has_energy) as has_energy
from observed
cross join overall
left join logged on observed.month = logged.month
inner join core.rule_sets
    on observed.month >= rule_sets.valid_from and observed.month < rule_sets.valid_until
-- Once the last log has been forgotten, no month is observed.
where exists (from logged semi join observed using (month))
