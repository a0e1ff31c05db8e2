-- One row per index, log row of the run's year, and other way of counting that row.
-- `change` is what the regulated index would gain. `code` names the other way, and has its words in
-- finding_kinds.sql or sensitivity_notes.sql.
with this_year as (
    select month from intermediate.year_to_date_months where is_observed
),

logged as not materialized (
    select
        row_id, source_file, source_sheet, source_row, feeder, month, started_at, origin, kva_out,
        kva_counted, installed_kva, fmik, ttik_h, is_regulated, is_sustained, is_force_majeure,
        (is_regulated and is_sustained)::integer as counts,
        coalesce(duration_h, 0) as hours
    from core.interruptions
    semi join this_year using (month)
),

-- The kVA, and the kVA-hours, to be added to those of the feeder and of the network.
amounts as (
    select
        code,
        logged.source_file, logged.source_sheet, logged.source_row, logged.feeder, month,
        installed_kva,
        -kva_counted * counts as kva,
        if(code = 'split_at_midnight', 0, -kva_out * hours * counts) as kva_h
    from logged
    inner join audit.findings
        on logged.source_file = findings.source_file
        and logged.source_sheet is not distinct from findings.source_sheet
        and logged.source_row = findings.source_row
    where code in (select code from intermediate.finding_kinds where alternative is not null)

    union all
    select
        'unknown_origin', source_file, source_sheet, source_row, feeder, month, installed_kva,
        -kva_counted * counts, -kva_out * hours * counts
    from logged
    where origin = 'unknown'

    union all
    select
        if(is_force_majeure, 'force_majeure', 'origin_not_counted'),
        source_file, source_sheet, source_row, feeder, month, installed_kva,
        kva_counted, kva_out * hours
    from logged
    where is_sustained and not is_regulated
        -- A row that is left out on both grounds would not count without one of them.
        and (not is_force_majeure or row_id in (select row_id from audit.excused_rows))
        -- What a correction has taken out is among the corrections, below.
        and row_id not in (
            select row_id from audit.correction_effects where fmik_change < 0 or ttik_change_h < 0
        )

    union all
    select
        'stages_counted_once', source_file, source_sheet, source_row, feeder, month, installed_kva,
        (kva_out - kva_counted) * counts, 0
    from logged
    where kva_counted < kva_out

    union all
    select
        'simultaneous', source_file, source_sheet, source_row, logged.feeder, month, installed_kva,
        -fmik_excess * installed_kva, -ttik_excess_h * installed_kva
    from intermediate.excess_spells
    inner join logged using (row_id)

    -- A power factor is never above 1, and seldom below 0.8 on a feeder.
    union all
    select
        other.code, logged.source_file, logged.source_sheet, source_row, feeder, month,
        installed_kva,
        kva_counted * counts * (choice::double / other.factor - 1),
        kva_out * hours * counts * (choice::double / other.factor - 1)
    from logged
    inner join (
        select source_file, source_sheet, choice
        from audit.decisions
        where subject = 'power factor'
        -- If both sizes were converted, the factor cancels out.
        qualify count(*) over (partition by source_file, source_sheet) = 1 and field = 'kva_out'
    ) as decisions
        on logged.source_file = decisions.source_file
        and logged.source_sheet is not distinct from decisions.source_sheet
    cross join (values ('power_factor_of_1', 1), ('power_factor_of_0.8', 0.8))
        as other (code, factor)

    -- A row that was set aside counts, in the place of the one that it lost to, if any.
    union all
    select
        own.code, own.source_file, own.source_sheet, own.source_row, own.feeder,
        this_year.month,
        coalesce(own.installed_kva, winner.installed_kva),
        own.kva_out * may_count::integer - coalesce(winner.kva_out * winner.counts, 0),
        own.kva_out * may_count::integer * coalesce(own.duration_h, 0)
            - coalesce(winner.kva_out * winner.hours * winner.counts, 0)
    from intermediate.set_aside_rows as own
    inner join this_year on date_trunc('month', own.started_at) = this_year.month
    left join intermediate.overlapped_rows as overlapped
        on own.load_id = overlapped.load_id
        and own.source_sheet is not distinct from overlapped.source_sheet
        and own.source_row = overlapped.source_row
    left join logged as winner
        on coalesce(overlapped.counted_in, own.source_file) = winner.source_file
        and coalesce(overlapped.counted_row, own.source_row) = winner.source_row
        and if(overlapped.row_id is null, own.source_sheet, overlapped.counted_sheet)
            is not distinct from winner.source_sheet
    where own.code != 'rejected' and (overlapped.row_id is null or own.code = 'overlap_differs')
),

changes as (
    select
        code, source_file, source_sheet, source_row, feeder, month,
        unnest(['feeder', 'feeder', 'network', 'network']) as scope,
        unnest(['fmik', 'ttik_h', 'fmik', 'ttik_h']) as metric,
        unnest([
            per(kva, coalesce(amounts.installed_kva, feeder_months.installed_kva)),
            per(kva_h, coalesce(amounts.installed_kva, feeder_months.installed_kva)),
            kva / totals.installed_kva,
            kva_h / totals.installed_kva
        ]) as change
    from amounts
    left join core.feeder_months using (feeder, month)
    inner join intermediate.network_totals as totals using (month)

    -- The log's own installed kVA comes before the register's.
    union all by name
    select
        'installed_kva_of_register' as code,
        source_file, source_sheet, source_row, logged.feeder, month,
        'feeder' as scope,
        unnest(['fmik', 'ttik_h']) as metric,
        unnest([fmik, ttik_h]) * counts * (per(logged.installed_kva, register.installed_kva) - 1)
            as change
    from logged
    inner join core.feeder_periods as register
        on logged.feeder = register.feeder
        and started_at::date >= valid_from
        and started_at::date < valid_until
    where logged.installed_kva != register.installed_kva

    union all by name
    select
        'corrections' as code,
        source_file, source_sheet, source_row, scope_id as feeder, month, scope,
        unnest(['fmik', 'ttik_h']) as metric,
        unnest([-fmik_change, -ttik_change_h]) as change
    from audit.correction_effects
    semi join this_year using (month)
    inner join intermediate.corrected_rows using (row_id)
    inner join intermediate.loads using (load_id)
)

select
    scope,
    if(scope = 'feeder', feeder, 'network') as scope_id,
    metric,
    code,
    source_file,
    source_sheet,
    source_row,
    exact_sum(change) as change
from changes
where change != 0
group by scope, scope_id, metric, code, source_file, source_sheet, source_row
