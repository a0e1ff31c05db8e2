-- One row per consumers' feeder, month and yearly period with rows that count in no figure or lack a
-- time, and that may have reached any consumer of the feeder.
with feeders as (
    select distinct feeder from core.supply_points where voltage_level is not null
),

-- A rejected row may list a consumer of another feeder.
rejected_ids as (
    select source_file, source_sheet, source_row, unnest(ids_in(consumers_text)) as id_text
    from raw.rejected_rows
    inner join intermediate.loads using (load_id)
),

listed_feeders as (
    select source_file, coalesce(source_sheet, '') as sheet, rejected_ids.source_row,
        list(distinct feeder) as its_feeders
    from rejected_ids
    inner join core.consumers on id_key(id_text) = id_key(consumer)
    group by all
),

doubtful as (
    select feeders.feeder, earliest_month, latest_month, longest_h
    from (select left_out_rows.*, coalesce(source_sheet, '') as sheet from audit.left_out_rows)
        as left_out
    left join listed_feeders using (source_file, sheet, source_row)
    inner join feeders
        on coalesce(left_out.feeder = feeders.feeder, true) or feeders.feeder in its_feeders
    where why_left_out in ('rejected', 'no time of day')
    union all
    -- A feeder that the register lacks may be this one under another name.
    select suggested_aliases.feeder, month, month, coalesce(duration_h, 0)
    from audit.suggested_aliases
    inner join core.interruptions on alias = interruptions.feeder
    semi join feeders on suggested_aliases.feeder = feeders.feeder
    where is_sustained and is_regulated
)

select feeder, month, period, count(*) as row_count, exact_sum(longest_h) as longest_h
from doubtful
inner join core.periods on earliest_month <= month and latest_month >= period_start
where period != 'month'
group by feeder, month, period
