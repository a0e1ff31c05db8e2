-- One row per assumption or warning about which logs count, and where they overlap.
with lost_months as (
    select loads.source_file, loads.sha256, date_trunc('month', started_at)::date as month
    from raw.log_rows
    inner join audit.loads using (load_id)
    where loads.status = 'replaced' and loads.ended_run_id = (from intermediate.run)
    except
    select loads.source_file, loads.sha256, months.month
    from audit.loads, core.months
    where months.log_rows > 0
)

select 'kept_logs' as code, false as is_warning, message(
    'No longer in logs/, and counted until `forget` withdraws them: {files}.',
    { files: first_few(list(source_file)) }
) as message
from intermediate.loads
where not is_in_logs
having count(*) > 0

union all
select 'forgotten_logs', true, message(
    'Forgotten, and passed over although still in logs/: {files}. Move them out.',
    { files: first_few(list(source_file)) }
) from audit.loads where status = 'forgotten' and is_in_logs having count(*) > 0

union all
select 'months_replaced', true, message(
    '{file} replaced a file of that name, and with it the only rows of {months}. To keep those, '
    || 'write the earlier file into logs/ under another name: `outagestats extract`, hash '
    || '{hash:@value}.',
    { file: source_file, months: few_months(list(month)), hash: coalesce(sha256[:12], 'unknown') }
) from lost_months group by source_file, sha256

union all
select 'overlap', false, message(
    '{count:,} {count:row|rows} of {files} {count:is|are} also in another export, and '
    || '{count:counts|count} only there.',
    { count: count(*), files: first_few(list(distinct source_file)) }
) from intermediate.overlapped_rows having count(*) > 0

union all
select 'overlap_differs', true, message(
    '{count:,} {count:row|rows} of {files} {count:disagrees|disagree} with the export that counts '
    || 'instead: see the findings.',
    { count: count(*), files: first_few(list(distinct source_file)) }
) from intermediate.overlap_findings where code = 'overlap_differs' having count(*) > 0

union all
select 'possible_overlap', true, message(
    '{count:,} {count:row|rows} of {files} {count:is|are} nearly the same as '
    || 'one of a later export, and both count: see the findings.',
    { count: count(*), files: first_few(list(distinct source_file)) }
) from intermediate.overlap_findings where code = 'possible_overlap' having count(*) > 0
