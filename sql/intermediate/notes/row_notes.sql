-- One row per assumption or warning about log rows that are rejected, incomplete or in question.
with this_month as (
    select has_kva, has_customers from core.months inner join core.parameters on month = run_month
),

in_question as (
    select
        code,
        weighed_row(
            epoch(started_at), findings.source_file, findings.source_sheet, findings.source_row
        ) as log_row
    from audit.findings
    inner join intermediate.finding_kinds using (code)
    inner join core.interruptions
        on findings.source_file = interruptions.source_file
        and findings.source_sheet is not distinct from interruptions.source_sheet
        and findings.source_row = interruptions.source_row
    where label is not null
),

unmatched as (
    select field, few(list(
        message('{text} ({count:,} {count:row|rows})', { text: text, count: row_count })
        order by frequency_rank
    )) as texts
    from audit.unmatched_text
    group by field
)

select 'rejected_rows' as code, true as is_warning, message(
    '{count:,} rejected {count:row counts|rows count} in no figure until {count:it is|they are} '
    || 'corrected.',
    { count: sum(rows_rejected)::bigint }
) as message
from audit.row_counts
having sum(rows_rejected) > 0

union all
select 'no_kva', true, message(
    'The log gives no kVA out, so FMIK, TTIK and their verdicts are unknown.'
) from this_month where not has_kva

union all
select 'no_customers', false, message(
    'The log gives no customers out, so SAIFI and SAIDI are unknown.'
) from this_month where not has_customers

union all
select 'rows_without_size', true, message(
    '{count:,} {count:row lacks|rows lack} the kVA or customers out that others '
    || 'have; those indices leave {count:it|them} out.',
    { count: count(*) }
) from audit.findings where code in ('no_kva_out', 'no_customers_out') having count(*) > 0

union all
select 'open_interruptions', true, message(
    '{count:,} {count:interruption|interruptions} with no end {count:counts|count} in frequency; '
    || 'duration figures leave {count:it|them} out.',
    { count: count(*) }
)
from core.interruptions
semi join core.months using (month)
where is_sustained and is_open
having count(*) > 0

union all
select 'doubtful_rows', true, message(
    '{count:,} {count:row is|rows are} counted, but {count:deserves|deserve} a look ({kinds}): see '
    || 'the findings. The latest {count:is|are} {places}.',
    {
        count: count(*),
        kinds: (
            select few(list(label order by code))
            from intermediate.finding_kinds
            semi join in_question using (code)
        ),
        places: places_of(min(log_row, 3), count(*))
    }
) from (select distinct log_row from in_question) having count(*) > 0

union all
select 'figures_differ', true, message(
    '{count:,} {count:figure|figures} that the logs state '
    || '{count:differs|differ} from ours: see the reconciliation.',
    { count: count(*) }
) from audit.reconciliation where outcome = 'differs' having count(*) > 0

union all
select 'unmatched_origin', true, message(
    'Origins not in the vocabulary, taken as unknown: {texts}.', { texts: texts }
) from unmatched where field = 'origin'

union all
select 'unmatched_cause', false, message(
    'Causes not in the vocabulary, grouped as other: {texts}.', { texts: texts }
) from unmatched where field = 'cause_group'
