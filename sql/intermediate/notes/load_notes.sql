-- The assumptions about which logs count, and about where they overlap.
with vanished as (
    select loads.source_file, loads.sha256, date_trunc('month', started_at)::date as month
    from raw.log_rows
    inner join audit.loads using (load_id)
    where loads.status = 'replaced' and loads.ended_run_id = (from intermediate.run)
    except
    select loads.source_file, loads.sha256, months.month
    from audit.loads, core.months
    where months.log_rows > 0
),

notes (code, is_warning, message) as (
    select 'kept_logs', false, format(
        'No longer in logs/, and counted until `forget` withdraws them: {}.',
        first_few(list(source_file))
    ) from intermediate.loads where not is_in_logs having count(*) > 0

    union all
    select 'forgotten_logs', true, format(
        'Forgotten, and passed over although still in logs/: {}. Move them out.',
        first_few(list(source_file))
    ) from audit.loads where status = 'forgotten' and is_in_logs having count(*) > 0

    union all
    select 'months_replaced', true, format(
        '{} replaced a file of that name, and with it the only rows of {}. To keep those, write '
        || 'the earlier file into logs/ under another name: `outagestats extract`, hash {}.',
        source_file, first_few(list(strftime(month, '%Y-%m'))), coalesce(sha256[:12], 'unknown')
    ) from vanished group by source_file, sha256

    union all
    select 'overlap', false, format(
        '{:,} row(s) of {} are also in another export, and count only there.',
        count(*), first_few(list(distinct source_file))
    ) from intermediate.overlapped_rows having count(*) > 0

    union all
    select 'overlap_differs', true, format(
        '{:,} row(s) of {} disagree with the export that counts instead: see the findings.',
        count(*), first_few(list(distinct source_file))
    ) from intermediate.overlap_findings where code = 'overlap_differs' having count(*) > 0

    union all
    select 'possible_overlap', true, format(
        '{:,} row(s) of {} are nearly the same as one of a later export, and both count: see the '
        || 'findings.',
        count(*), first_few(list(distinct source_file))
    ) from intermediate.overlap_findings where code = 'possible_overlap' having count(*) > 0
)

select code, is_warning, message from notes
