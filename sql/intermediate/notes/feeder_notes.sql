-- One row per assumption or warning about the feeders: their names, and what the register lacks.
with sustained as not materialized (
    select feeder, kva_out, customers_out, fmik, saifi
    from core.interruptions
    semi join core.months using (month)
    where is_sustained
),

similar_names as (
    select list(feeder order by feeder) as names
    from (select distinct feeder from core.feeder_months)
    group by ltrim(regexp_replace(lower(strip_accents(feeder)), '\.0$|[^\pL\d]', '', 'g'), '0')
    having count(*) > 1
)

select 'no_register' as code, false as is_warning, message(
    'With no feeders.csv, feeders that never had an interruption are unknown, so the others'' '
    || 'pooled rates lean high.'
) as message
where not exists (from raw.feeders)

union all
select 'no_feeder_kva', true, message(
    'No installed kVA for {feeders} in {count:,} {count:row|rows}, which their FMIK and TTIK leave '
    || 'out: give it in feeders.csv, with a valid_from early enough.',
    { feeders: first_few(list(distinct feeder)), count: count(*) }
) from sustained where kva_out is not null and fmik is null having count(*) > 0

union all
select 'no_feeder_customers', true, message(
    'No customer count for {feeders} in {count:,} {count:row|rows}, which their SAIFI and SAIDI '
    || 'leave out: give it in feeders.csv.',
    { feeders: first_few(list(distinct feeder)), count: count(*) }
) from sustained where customers_out is not null and saifi is null having count(*) > 0

union all
select 'unregistered_feeders', true, message(
    'Not in the register, and kept as feeders of their own: {feeders}.',
    { feeders: few(list(if(
        nearest_feeder is null,
        message('{feeder}', { feeder: feeder }),
        message('{feeder} (nearest: {other})', { feeder: feeder, other: nearest_feeder })
    ) order by feeder)) }
)
from (select feeder from core.interruptions union select feeder from raw.equipment) as named
left join (select distinct feeder, nearest_feeder from core.feeder_names) using (feeder)
anti join raw.feeders using (feeder)
where exists (from raw.feeders)
having count(*) > 0

union all
select 'feeder_spellings', false, message(
    'Feeder names matched despite case, accents, spaces or lost zeros: {names}.',
    { names: first_few(list(
        message('"{spelling}" as {feeder}', { spelling: feeder_text, feeder: feeder })
    )) }
) from core.feeder_names where matched_by in ('spelling', 'leading zeros') having count(*) > 0

union all
select 'similar_feeders', true, message(
    'Counted as different feeders, though their names are nearly the same: {names}.',
    { names: first_few(list(
        message('{others} and {last}', { 'others': names[:-2], 'last': names[-1] })
    )) }
) from similar_names having count(*) > 0

union all
select 'form_held_back', true, message(
    'The form is not written: it would show no interruption for feeders whose rows seem to be '
    || 'logged under another name: {names}. If so, add those names to their aliases in '
    || 'feeders.csv. If not, add them as feeders of their own.',
    { names: first_few(list(
        message('"{spelling}" as {feeder}', { spelling: alias, feeder: feeder })
    )) }
) from audit.suggested_aliases where holds_form_back having count(*) > 0
