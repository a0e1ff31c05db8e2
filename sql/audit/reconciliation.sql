-- One row per figure that a log states, beside ours.
-- The figures that we publish for the very rows that each stated figure covers.
-- A total is passed over if its sheet has rows that are counted under another load.
with stated as (
    select figures.*, loads.source_file
    from raw.stated_figures as figures
    inner join intermediate.loads using (load_id)
    left join (select distinct load_id, source_sheet from intermediate.overlapped_rows) as sheets
        on figures.load_id = sheets.load_id
        and figures.source_sheet is not distinct from sheets.source_sheet
    anti join intermediate.overlapped_rows as overlapped
        on figures.load_id = overlapped.load_id
        and figures.source_sheet is not distinct from overlapped.source_sheet
        and figures.source_row = overlapped.source_row
    where figures.covers = 'row' or sheets.load_id is null
),

stated_rows as (
    select distinct source_file, coalesce(source_sheet, '') as sheet, source_row, covers
    from stated
),

-- A corrected row is here twice: as it counts, and as it was logged.
versions as not materialized (
    select
        interruptions.*,
        true as counts,
        row_id not in (select row_id from intermediate.corrected_rows) as is_as_logged
    from core.interruptions
    union all by name
    select uncorrected_rows.*, false as counts, true as is_as_logged
    from intermediate.uncorrected_rows
),

logged as (
    select versions.*, coalesce(source_sheet, '') as sheet, kinds.covers
    from versions
    inner join (select distinct source_file, covers from stated_rows) as kinds using (source_file)
),

-- A total covers the rows above it, back to the last total of its kind.
covered as (
    select logged.*, stated_rows.source_row as stated_row
    from logged
    asof inner join stated_rows
        on logged.source_file = stated_rows.source_file
        and logged.sheet = stated_rows.sheet
        and logged.covers = stated_rows.covers
        and logged.source_row <= stated_rows.source_row
    where logged.covers != 'row' or logged.source_row = stated_rows.source_row
),

parts as (
    select
        stated.source_file,
        stated.source_sheet,
        stated.source_row,
        stated.covers,
        stated.metric,
        stated.origin_side,
        stated.stated,
        stated.tolerance,
        covered.feeder,
        counts,
        is_as_logged,
        (stated.origin_side in ('all', origin_side_of(covered.origin)))::integer * case
            when stated.metric = 'kva_out' then covered.kva_out
            when stated.metric = 'customers_out' then covered.customers_out
            when stated.covers != 'network' then if(stated.metric = 'fmik', fmik, ttik_h)
            else per(
                is_sustained::integer
                    * if(stated.metric = 'fmik', kva_counted, kva_out * duration_h),
                -- The file's total, or its area's part of the total that we publish.
                network.installed_kva * coalesce(totals.installed_kva / totals.file_kva, 1)
            )
        end as part
    from stated
    left join covered
        on stated.source_file = covered.source_file
        and coalesce(stated.source_sheet, '') = covered.sheet
        and stated.source_row = covered.stated_row
    left join raw.stated_network_kva as network
        on stated.load_id = network.load_id
        and stated.source_sheet is not distinct from network.source_sheet
        and stated.source_row = network.source_row
    left join intermediate.network_totals as totals on covered.month = totals.month
),

compared as (
    select
        source_file, source_sheet, source_row, covers, metric, origin_side, stated, tolerance,
        case when count(distinct feeder) = 1 then min(feeder) end as feeder,
        exact_sum(if(counts, part, null)) as ours,
        exact_sum(if(is_as_logged, part, null)) as ours_as_logged,
        tolerance + 1e-12 * (1 + abs(stated)) as margin
    from parts
    group by source_file, source_sheet, source_row, covers, metric, origin_side, stated, tolerance
)

select
    compared.* exclude (margin),
    ours - stated as difference,
    case
        when abs(ours - stated) <= margin then 'agrees'
        when abs(ours_as_logged - stated) <= margin then 'corrected'
        when ours is null then 'not_compared'
        else 'differs'
    end as outcome
from compared
