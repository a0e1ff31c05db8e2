-- One row per scope, range of months, metric and `open_until`: the most that rows outside its
-- figure could add.
with left_out as (
    select
        left_out_rows.*,
        -- The others are in FMIK already.
        why_left_out not in ('no end yet', 'no time of day')
            or not coalesce(interruptions.is_sustained, true) as adds_frequency,
        -- The network does not need the feeder's size.
        why_left_out = 'no installed kVA' as is_in_network
    from audit.left_out_rows
    left join core.interruptions
        on left_out_rows.source_file = interruptions.source_file
        and left_out_rows.source_sheet is not distinct from interruptions.source_sheet
        and left_out_rows.source_row = interruptions.source_row
),

alike as (
    select
        row_number() over () as batch,
        feeder,
        earliest_month,
        latest_month,
        kva_out,
        installed_kva,
        adds_frequency,
        is_in_network,
        open_until,
        count(*) as row_count,
        exact_sum(longest_h) as longest_h,
        min(weighed_row(longest_h, source_file, source_sheet, source_row), 3) as top
    from left_out
    group by
        feeder, earliest_month, latest_month, kva_out, installed_kva, adds_frequency,
        is_in_network, open_until
),

candidates as (
    select batch, feeder_months.feeder, feeder_months.installed_kva
    from alike
    inner join core.feeder_months using (feeder)
    where month between earliest_month and latest_month
    union all
    select batch, feeder_months.feeder, feeder_months.installed_kva
    from alike
    inner join core.feeder_months on month between earliest_month and latest_month
    where alike.feeder is null
),

feeder_sizes as (
    select batch, feeder, min(installed_kva) as least_kva, max(installed_kva) as most_kva
    from candidates
    group by batch, feeder
),

network_sizes as (
    select batch, min(totals.installed_kva) as network_kva
    from alike
    inner join intermediate.network_totals as totals
        on month between earliest_month and latest_month
    group by batch
),

largest_feeders as (
    select batch, case when count(most_kva) = count(*) then max(most_kva) end as most_kva
    from feeder_sizes
    group by batch
),

-- A size that is not known is the whole feeder; of a feeder of unknown size, the whole network.
shares as (
    select
        alike.*,
        'feeder' as scope,
        feeder_sizes.feeder as scope_id,
        coalesce(per(kva_out, coalesce(installed_kva, least_kva)), 1) as own_share,
        if(alike.feeder is null, least(own_share, 1), own_share) as share
    from alike
    inner join feeder_sizes using (batch)
    union all by name
    select
        alike.* replace (adds_frequency and not is_in_network as adds_frequency),
        'network' as scope,
        'network' as scope_id,
        coalesce(coalesce(kva_out, installed_kva, most_kva) / network_kva, 1) as share
    from alike
    inner join network_sizes using (batch)
    left join largest_feeders using (batch)
    where not is_in_network or open_until is not null
),

additions as (
    select
        scope,
        scope_id,
        earliest_month,
        latest_month,
        row_count,
        [
            weighed_row(share * item.lightness, item.file, item.sheet, item.row_number)
            for item in top
        ] as top,
        unnest(['fmik', 'ttik_h']) as metric,
        unnest([adds_frequency::integer * share * row_count, share * longest_h]) as addition,
        open_until,
        unnest([0, share * row_count]) as addition_per_hour
    from shares

    -- The rows that are logged under a name like a registered feeder's may be its own.
    union all
    select
        'feeder',
        registered_feeder,
        month,
        month,
        1,
        [weighed_row(coalesce(ttik_h, duration_h, 0), source_file, source_sheet, source_row)],
        unnest(['fmik', 'ttik_h']),
        unnest([share, share * duration_h]),
        null,
        0
    from (
        select
            interruptions.*,
            registered_feeder,
            coalesce(per(kva_out, coalesce(interruptions.installed_kva, register.installed_kva)), 1)
                as share
        from core.interruptions
        inner join intermediate.lookalike_feeders using (feeder)
        inner join core.feeder_months as register
            on registered_feeder = register.feeder and interruptions.month = register.month
        where is_regulated and is_sustained
    )
)

select
    scope,
    scope_id,
    earliest_month,
    latest_month,
    metric,
    open_until,
    exact_sum(addition) as addition,
    exact_sum(addition_per_hour) as addition_per_hour,
    sum(row_count) as row_count,
    top_rows(top) as top
from additions
where addition > 0
group by scope, scope_id, earliest_month, latest_month, metric, open_until
