-- One row per assumption or warning about the rule set, the basic wage and the settings that count.
with rules as (
    select rule_set, source, caveat, caveat_from, run_month, count_stages_once
    from core.parameters
    inner join core.months on run_month = month
    inner join core.rule_sets using (rule_set)
),

-- The wage matters only where there can be a fine.
wage as (
    select year, wages.basic_wage_usd, wage_source, shipped_usd
    from core.basic_wages as wages
    inner join core.parameters on wages.year = year(run_month)
    left join intermediate.known_wages using (year)
    where exists (
        from marts.compliance
        inner join core.rule_sets using (rule_set)
        where month = run_month and period != 'predicted_year' and value is not null
            and fine_basic_wages > 0
    )
)

select 'rule_set' as code, false as is_warning, message(
    'Rule set {name}. {source:shipped}', { name: rule_set, source: source }
) as message
from rules

union all
select 'later_regulation', true, message('{caveat:shipped}', { caveat: caveat })
from rules
where caveat is not null and run_month >= coalesce(caveat_from, run_month)

union all
select 'wage_overridden', true, message(
    'Fines use the basic wage in the settings, USD {used:g}, but that of {year} is USD {known:g}.',
    { used: basic_wage_usd, year: year, known: shipped_usd }
) from wage where wage_source = 'setting' and basic_wage_usd != shipped_usd

union all
select 'wage_unknown', true, message(
    'The basic wage of {year} is not known, so fines use the nearest year''s, '
    || 'USD {used:g}. Give it as basic_wage_usd under [compliance].',
    { year: year, used: basic_wage_usd }
) from wage where wage_source = 'nearest_year'

union all
select 'stages_once', false, message(
    'Load that stayed off across back-to-back rows of an incident counts once in frequency.'
) from rules where count_stages_once

union all
select 'ens_factor', false, message(
    'Where average_kw is not given, energy not supplied is kVA out x {factor} x hours.',
    { factor: ens_kw_per_kva }
)
from core.parameters
where exists (
    from core.interruptions
    semi join core.months using (month)
    where is_sustained and ens_basis = 'kva_factor'
)
