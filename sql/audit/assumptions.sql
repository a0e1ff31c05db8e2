select *, null as message_template, null as message_arguments from (
-- What the run assumed or could not do. `is_warning` marks what may make a figure mislead.
with run as (
    select
        parameters.*,
        months.has_kva,
        months.has_customers,
        rule_sets.*,
        (select count(*) from core.months where month <= run_month) as months_of_history
    from core.parameters
    inner join core.months on parameters.run_month = months.month
    inner join core.rule_sets using (rule_set)
),

calendar as (
    select unnest(generate_series(min(month), max(month), interval 1 month))::date as month
    from core.months
),

counted as (
    select * from core.interruptions semi join core.months using (month) where is_sustained
),

feeder_kva as (
    select month, sum(installed_kva) as feeders_kva from core.feeder_months group by month
),

assumptions (code, is_warning, message) as (
    select 'rule_set', false, format(
        'Rule set {}. {}', rule_set, source
    ) from run

    union all
    select 'later_regulation', true, caveat
    from run
    where caveat is not null and run_month >= coalesce(caveat_from, run_month)

    union all
    select 'short_history', true, format(
        'Rates and predictions rest on {} month{} of history.',
        months_of_history, if(months_of_history = 1, '', 's')
    ) from run where months_of_history < 12

    union all
    select 'short_forecast', true, format(
        'The history is too short to trust the forecast for {}: that takes 12 months, and 30 days '
        || 'with an interruption among all feeders.',
        if(bool_and(is_short), 'December', first_few(list(scope_id) filter (is_short)))
    )
    from (
        select scope_id, bool_and(is_history_short) as is_short
        from marts.forecast
        group by scope, scope_id
    )
    having bool_or(is_short)

    union all
    select 'forecast_gaps', false, format(
        'The forecast simulates up to {} earlier month(s) of the year, which are not known.',
        max(months_simulated + month(month) - 12)
    )
    from marts.forecast
    where metric in ('fmik', 'ttik_h')
    having max(months_simulated + month(month) - 12) > 0

    union all
    select 'missing_months', true, format(
        'No log rows in {}: missing, not perfect. If they were observed, set [history].',
        first_few(list(strftime(month, '%Y-%m')))
    )
    from calendar
    anti join core.months using (month)
    having count(*) > 0

    union all
    select 'thin_months', true, format(
        'Under a tenth of the usual rows in {}, counted as observed: is a log missing or a date wrong?',
        first_few(list(strftime(month, '%Y-%m')))
    )
    from intermediate.coverage
    where is_thin
    having count(*) > 0

    union all
    select 'incomplete_month', true, format(
        'Counted as observed, but is a log missing or cut short? {}.',
        few(list(format('{} has {}', strftime(month, '%Y-%m'), gap) order by month desc))
    )
    from intermediate.coverage
    inner join run on month between period_start_of(run_month, 'rolling_year') and run_month
    where gap is not null and not is_thin
    having count(*) > 0

    union all
    select 'no_network_kva', true, format(
        'Network FMIK and TTIK are unknown for {}: give installed_kva for every feeder in '
        || 'feeders.csv, or under [network] in outagestats.toml.',
        first_few(list(strftime(month, '%Y-%m')))
    )
    from intermediate.network_totals
    inner join core.months using (month)
    where installed_kva is null and has_kva
    having count(*) > 0

    union all
    select 'no_network_customers', true, format(
        'Network SAIFI and SAIDI are unknown for {}: give customers for every feeder in '
        || 'feeders.csv, or under [network] in outagestats.toml.',
        first_few(list(strftime(month, '%Y-%m')))
    )
    from intermediate.network_totals
    inner join core.months using (month)
    where customers is null and has_customers
    having count(*) > 0

    union all
    select 'network_kva', false, format(
        'The network has {:,.0f} kVA, from the {}.', installed_kva, kva_source
    )
    from intermediate.network_totals
    inner join run on month = run_month
    where installed_kva is not null

    union all
    select 'register_incomplete', true, format(
        'The register is taken as incomplete in {}: it adds up to {:,.0f} kVA, and the log states '
        || '{:,.0f}, which is used. List in feeders.csv the feeders with no interruption too.',
        first_few(list(strftime(month, '%Y-%m'))),
        arg_max(register_kva, month), arg_max(file_kva, month)
    )
    from intermediate.network_totals
    where is_register_short
    having count(*) > 0

    union all
    select 'network_kva_disagrees', true, format(
        'The register, the log and the settings differ by over 1% on the network''s kVA in {}. In '
        || 'the last, they give from {:,.0f} to {:,.0f}, and {:,.0f} is used, from the {}.',
        first_few(list(strftime(month, '%Y-%m'))),
        arg_max(least(register_kva, file_kva, setting_kva), month),
        arg_max(greatest(register_kva, file_kva, setting_kva), month),
        arg_max(installed_kva, month), arg_max(kva_source, month)
    )
    from intermediate.network_totals
    where greatest(if(is_register_short, null, register_kva), file_kva, setting_kva)
        > 1.01 * least(if(is_register_short, null, register_kva), file_kva, setting_kva)
    having count(*) > 0

    union all
    select 'network_kva_too_small', true, format(
        'The network''s kVA is below the sum of its feeders'' in {}, which overstates its indices.',
        first_few(list(strftime(month, '%Y-%m')))
    )
    from intermediate.network_totals
    inner join feeder_kva using (month)
    where feeders_kva > 1.05 * installed_kva
    having count(*) > 0

    union all
    select 'no_substation_kva', false, format(
        'No FMIK or TTIK for {} substation(s): list their feeders, with installed_kva, in '
        || 'feeders.csv.',
        count(*)
    )
    from core.scope_months
    inner join run on month = run_month
    where scope = 'substation' and installed_kva is null and has_kva
    having count(*) > 0

    union all
    select 'no_feeder_kva', true, format(
        'No installed kVA for {} in {:,} row(s), which their FMIK and TTIK leave out: give it in '
        || 'feeders.csv, with a valid_from early enough.',
        first_few(list(distinct feeder)), count(*)
    )
    from counted
    where kva_out is not null and fmik is null
    having count(*) > 0

    union all
    select 'no_feeder_customers', true, format(
        'No customer count for {} in {:,} row(s), which their SAIFI and SAIDI leave out: give it '
        || 'in feeders.csv.',
        first_few(list(distinct feeder)), count(*)
    )
    from counted
    where customers_out is not null and saifi is null
    having count(*) > 0

    union all
    select 'no_kva', true, 'The log gives no kVA out, so FMIK, TTIK and their verdicts are unknown.'
    from run where not has_kva

    union all
    select 'no_customers', false, 'The log gives no customers out, so SAIFI and SAIDI are unknown.'
    from run where not has_customers

    union all
    select 'unregistered_feeders', true, format(
        'Not in the register, and kept as feeders of their own: {}.',
        first_few(list(feeder || coalesce(' (nearest: ' || nearest_feeder || ')', '')))
    )
    from (select feeder from core.interruptions union select feeder from raw.equipment) as named
    left join (select distinct feeder, nearest_feeder from core.feeder_names) using (feeder)
    anti join raw.feeders using (feeder)
    where exists (from raw.feeders)
    having count(*) > 0

    union all
    select 'feeder_spellings', false, format(
        'Feeder names matched despite case, accents, spaces or lost zeros: {}.',
        first_few(list(format('"{}" as {}', feeder_text, feeder)))
    )
    from core.feeder_names
    where matched_by in ('spelling', 'leading zeros')
    having count(*) > 0

    union all
    select 'similar_feeders', true, format(
        'Counted as different feeders, though their names are nearly the same: {}.',
        first_few(list(spellings))
    )
    from (
        select string_agg(feeder, ' and ' order by feeder) as spellings
        from (select distinct feeder from core.feeder_months) as feeders
        group by ltrim(regexp_replace(lower(strip_accents(feeder)), '\.0$|[^\pL\d]', '', 'g'), '0')
        having count(*) > 1
    ) as lookalikes
    having count(*) > 0

    union all
    select 'rejected_rows', true, format(
        '{:,} rejected row(s) count in no figure until they are corrected.', sum(rows_rejected)
    ) from audit.row_counts having sum(rows_rejected) > 0

    union all
    select 'figures_differ', true, format(
        '{:,} figure(s) that the logs state differ from ours: see the reconciliation.', count(*)
    ) from audit.reconciliation where outcome = 'differs' having count(*) > 0

    union all
    select 'no_register', false,
        'With no feeders.csv, feeders that never had an interruption are unknown, so the others'' '
        || 'pooled rates lean high.'
    where not exists (from raw.feeders)

    union all
    select 'open_interruptions', true, format(
        '{:,} interruption(s) with no end count in frequency; duration figures leave them out.',
        count(*)
    ) from counted where is_open having count(*) > 0

    union all
    select 'rows_without_size', true, format(
        '{:,} row(s) lack the kVA or customers out that others have; those indices leave them out.',
        count(*)
    ) from audit.findings where code in ('no_kva_out', 'no_customers_out') having count(*) > 0

    union all
    select 'doubtful_rows', true, format(
        '{:,} row(s) are counted, but deserve a look ({}): see the findings. The latest are '
        || '{}.',
        count(distinct (source_file, source_sheet, source_row)),
        first_few(list(distinct replace(code, '_', ' '))),
        places_of(
            min(distinct weighed_row(epoch(started_at), source_file, source_sheet, source_row), 3),
            count(distinct (source_file, source_sheet, source_row))
        )
    )
    from (
        select findings.*, started_at
        from audit.findings
        inner join core.interruptions
            on findings.source_file = interruptions.source_file
            and findings.source_sheet is not distinct from interruptions.source_sheet
            and findings.source_row = interruptions.source_row
    )
    where code in (
        'very_long', 'in_the_future', 'kva_above_installed', 'customers_above_served',
        'start_without_time', 'end_without_time', 'duration_different', 'uneven',
        'long_overnight', 'lookalike', 'same_id', 'simultaneous', 'perhaps_cancelled',
        'cancelled_elsewhere', 'holding_rows', 'split_at_midnight', 'far_date',
        'durations_differ'
    )
    having count(*) > 0

    union all
    select 'outside_history', true, format(
        '{:,} row(s) lie outside [history], and are left out of every mart.', count(*)
    ) from audit.findings where code = 'outside_history' having count(*) > 0

    union all
    select 'other_sheets', true, format(
        'Sheets skipped because they are no log: {}.',
        first_few(list(format('''{}'' in {}', source_sheet, source_file)))
    ) from audit.files where layout is null having count(*) > 0

    union all
    select 'empty_logs', true, format(
        'Headings, but no usable interruption, in: {}.',
        first_few(list(source_file || coalesce(format(' (sheet ''{}'')', source_sheet), '')))
    )
    from audit.row_counts
    where rows_accepted + rows_rejected = 0
        and not exists (
            from intermediate.overlapped_rows
            where overlapped_rows.source_file = row_counts.source_file
        )
        and exists (
            from audit.files
            where files.source_file = row_counts.source_file
                and files.source_sheet is not distinct from row_counts.source_sheet
                and layout is not null
        )
    having count(*) > 0

    union all
    select 'unknown_origin', true, format(
        '{:,} interruption(s) of unknown origin are not counted as failures, so rates may be low.',
        count(*)
    ) from counted where origin = 'unknown' having count(*) > 0

    union all
    select if(field = 'origin', 'unmatched_origin', 'unmatched_cause'), field = 'origin', format(
        '{} not in the vocabulary, {}: {}.',
        if(field = 'origin', 'Origins', 'Causes'),
        if(field = 'origin', 'taken as unknown', 'grouped as other'),
        few(list(format('{} ({:,} row{})', text, row_count, if(row_count = 1, '', 's')) order by frequency_rank))
    ) from audit.unmatched_text where field in ('origin', 'cause_group') group by field

    union all
    select 'no_class', false, format(
        '{} feeder(s) have no class, so both limits are tried: give feeder_class in feeders.csv.',
        count(*)
    ) from intermediate.current_feeders where feeder_class is null having count(*) > 0

    union all
    select 'inferred_class', false, format(
        'The class of {} feeder(s) is inferred from kVA per km, the log, or urban/rural.',
        count(distinct scope_id)
    )
    from marts.compliance
    inner join run on month = run_month
    where is_class_inferred
    having count(*) > 0

    union all
    select 'feeder_years', false, format(
        'With no quantity in equipment.csv, rates are per feeder-year for {}.',
        first_few(list(equipment_class))
    )
    from marts.failure_rates
    where scope = 'network' and exposure_unit = 'feeder_years'
        and equipment_class not in ('unclassified', 'low_voltage', 'high_voltage')
    having count(*) > 0

    union all
    select 'failures_left_out', true, format(
        '{:,} failure(s) fell before the valid_from of their equipment, or while its quantity was '
        || '0, and are left out of the rates.',
        sum(failures_left_out)
    )
    from marts.failure_rates
    where scope = 'feeder'
    having sum(failures_left_out) > 0

    union all
    select 'unclassified', failure_share > 0.5, format(
        '{:.0f}% of failures match no equipment rule, and are rated as unclassified.',
        100 * failure_share
    )
    from marts.failure_rates
    where scope = 'network' and equipment_class = 'unclassified' and failures > 0

    union all
    select 'default_share', false, format(
        'No failure to learn from for {}: predictions from history use a default share of the feeder.',
        first_few(list(distinct equipment_class))
    ) from marts.predicted_by_class where loss_basis = 'default' having count(*) > 0

    union all
    select 'ens_factor', false, format(
        'Where average_kw is not given, energy not supplied is kVA out x {} x hours.',
        ens_kw_per_kva
    ) from run where exists (from counted where ens_basis = 'kva_factor')

    union all
    select 'stages_once', false,
        'Load that stayed off across back-to-back rows of an incident counts once in frequency.'
    from run where count_stages_once
)

select code, is_warning, message from assumptions
union all
select code, is_warning, message from intermediate.load_notes
union all
select code, is_warning, message from intermediate.reading_notes
union all
select code, is_warning, message from intermediate.verdict_notes
union all
select code, is_warning, message from intermediate.model_notes
)
