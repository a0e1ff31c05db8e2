-- One row per month: the network's totals, from each source that has one. Feeders with no
-- interruption belong in a total, so none is built from log rows.
with from_register as (
    select month, installed_kva, customers from intermediate.register_totals where scope = 'network'
),

sheet_months as (
    select load_id, source_sheet, month, count(*) as log_rows
    from core.interruptions
    semi join raw.stated_network_kva using (load_id)
    group by load_id, source_sheet, month
),

-- Of two files that cover the same area and month, the one with more of its rows speaks.
by_area as (
    select
        sheet_months.month,
        stated.area,
        arg_max(
            stated.installed_kva, (sheet_months.log_rows, stated.load_id, stated.source_row)
        ) as installed_kva
    from raw.stated_network_kva as stated
    inner join sheet_months
        on stated.load_id = sheet_months.load_id
        and stated.source_sheet is not distinct from sheet_months.source_sheet
    group by sheet_months.month, stated.area
),

from_files as (
    select
        month,
        nullif(
            coalesce(max(installed_kva) filter (area is null), exact_sum(installed_kva)), 0
        ) as installed_kva
    from by_area
    group by month
),

unregistered as (
    select distinct month
    from core.interruptions
    inner join core.feeder_months using (feeder, month)
    where not feeder_months.is_registered
),

compared as (
    select
        months.month,
        from_register.installed_kva as register_kva,
        from_register.customers as register_customers,
        from_files.installed_kva as stated_kva,
        case when exceeds(0.95 * stated_kva, register_kva) then stated_kva end as kva_above_register
    from core.months
    left join from_register on months.month = from_register.month
    left join from_files on months.month = from_files.month
),

sources as (
    select
        compared.month,
        register_kva,
        -- A register that one month's log has shown to be short is as short in a month whose log
        -- states no total.
        coalesce(
            stated_kva,
            last_value(kva_above_register ignore nulls) over so_far,
            first_value(kva_above_register ignore nulls) over all_months
        ) as file_kva,
        coalesce(exceeds(0.95 * file_kva, register_kva), false) as is_register_short,
        unregistered.month is null and not is_register_short as is_register_complete,
        settings.network_installed_kva as setting_kva,
        register_customers,
        settings.network_customers as setting_customers
    from compared
    cross join intermediate.settings
    left join unregistered on compared.month = unregistered.month
    window
        so_far as (partition by register_kva order by compared.month),
        all_months as (so_far rows between unbounded preceding and unbounded following)
)

-- A register is incomplete if it lacks a logged feeder, or is over 5% below the log's own total.
-- It is then the last resort.
select
    sources.*,
    case
        when is_register_complete and register_kva is not null then 'register'
        when file_kva is not null then 'file'
        when setting_kva is not null then 'setting'
        when register_kva is not null then 'register'
    end as kva_source,
    case kva_source
        when 'register' then register_kva
        when 'file' then file_kva
        when 'setting' then setting_kva
    end as installed_kva,
    coalesce(
        case when is_register_complete then register_customers end,
        setting_customers,
        register_customers
    ) as customers
from sources
