-- Format 1 was rebuilt from logs/ by every run, and kept no record. Each of its files becomes a
-- load, and its figures those of run 1. The files' bytes and hashes are not known, so a file that
-- is still in logs/ replaces its load at the next run.

create table audit.loads as
select
    row_number() over (order by source_file)::integer as load_id,
    source_file,
    source_file as loaded_as,
    null::varchar as sha256,
    null::bigint as size_bytes,
    'in_force' as status,
    true as is_in_logs,
    1 as run_id,
    null::integer as ended_run_id,
    1 as read_run_id,
    null::varchar as layout_settings,
    '0.1.0' as outagestats_version
from (select distinct source_file from audit.files);

create temp view load_ids as select source_file, load_id from audit.loads;

create table audit.runs as
select
    1 as run_id,
    'run' as command,
    null::timestamp as run_started_at,
    null::double as run_duration_s,
    null::varchar as run_by,
    'published' as outcome,
    null::varchar as error,
    '0.1.0' as outagestats_version,
    (select run_month from core.parameters) as run_month,
    null::varchar as settings,
    null::struct(file varchar, sha256 varchar)[] as input_hashes,
    count(distinct source_file)::integer as files_loaded,
    count(distinct source_file)::integer as files_in_force,
    sum(columns('^rows_'))::bigint,
    0::bigint as figures_restated,
    null::struct(step varchar, duration_s double)[] as step_times
from audit.row_counts;

create or replace table raw.log_rows as
select
    load_id::bigint * 1000000000 + row_id as row_id,
    load_id,
    substation as substation_text,
    log_rows.* exclude (row_id, source_file, feeder, substation)
from raw.log_rows
inner join load_ids using (source_file);

create or replace table core.interruptions as
select
    interruptions.* replace (
        load_id::bigint * 1000000000 + row_id as row_id,
        load_id::bigint * 1000000000 + incident_id as incident_id
    ),
    load_id
from core.interruptions
inner join load_ids using (source_file);

create or replace table raw.stated_figures as
select load_id, stated_figures.* exclude (source_file)
from raw.stated_figures
inner join load_ids using (source_file);

create or replace table raw.stated_network_kva as
select load_id, stated_network_kva.* exclude (source_file)
from raw.stated_network_kva
inner join load_ids using (source_file);

create table raw.sheets as
select load_id, files.* exclude (source_file) from audit.files inner join load_ids using (source_file);

create table raw.decisions as
select load_id, decisions.* exclude (source_file)
from audit.decisions
inner join load_ids using (source_file);

create table raw.skipped_rows as
select load_id, skipped_rows.* exclude (source_file)
from audit.skipped_rows
inner join load_ids using (source_file);

create table raw.rejections as
select load_id, feeder as feeder_text, rejections.* exclude (source_file, feeder)
from audit.rejections
inner join load_ids using (source_file);

-- Less the findings that every run makes anew, from the register and the settings.
create table raw.findings as
select load_id, feeder as feeder_text, findings.* exclude (source_file, feeder)
from audit.findings
inner join load_ids using (source_file)
where code not in ('unregistered_feeder', 'no_kva_out', 'no_customers_out', 'outside_history')
    and reason not like '%above the register%';

create table raw.file_parts (
    sha256 varchar, part_number integer, size_bytes bigint, packed_bytes blob
);

create table audit.published_indices as
select indices.*, 1 as run_id, null::integer as ended_run_id from marts.indices;

create table audit.published_compliance as
select compliance.*, 1 as run_id, null::integer as ended_run_id from marts.compliance;

create table audit.published_failure_rates as
select failure_rates.*, 1 as run_id, null::integer as ended_run_id from marts.failure_rates;

create table audit.published_predicted_indices as
select predicted_indices.*, 1 as run_id, null::integer as ended_run_id from marts.predicted_indices;

create table audit.restatements (
    run_id integer, scope varchar, scope_id varchar, month date, period varchar, period_start date,
    metric varchar, old_value double, new_value double, old_limit double, new_limit double,
    old_verdict varchar, new_verdict varchar, rows_changed bigint, grounds varchar
);

create table audit.restated_rows (
    run_id integer, change varchar, why_changed varchar, feeder varchar, substation varchar,
    month date, interruption_id varchar, started_at timestamp, ended_at timestamp, kva_out double,
    installed_kva double, customers_out bigint, customers_served bigint, origin varchar,
    is_sustained boolean, is_regulated boolean, fmik double, ttik_h double, saifi double,
    saidi_h double, maifi double, ens_kwh double, row_id bigint, load_id integer,
    source_file varchar, source_sheet varchar, source_row integer
);

create table audit.format as
select
    2 as format_version,
    '0.1.0' as outagestats_version,
    [
        'raw.log_rows', 'raw.stated_figures', 'raw.stated_network_kva', 'raw.sheets',
        'raw.rejections', 'raw.findings', 'raw.skipped_rows', 'raw.decisions', 'raw.file_parts',
        'raw.feeders', 'raw.equipment', 'core.parameters', 'core.rule_sets', 'core.limits',
        'core.typical_rates', 'core.classifications', 'core.feeder_names', 'core.feeder_periods',
        'core.interruptions', 'core.months', 'core.feeder_months', 'core.scope_months',
        'core.failures', 'core.equipment_periods', 'marts.indices', 'marts.indices_by_origin',
        'marts.causes', 'marts.failure_rates', 'marts.predicted_by_class',
        'marts.predicted_indices', 'marts.compliance', 'marts.fines', 'audit.files',
        'audit.row_counts', 'audit.rejections', 'audit.findings', 'audit.skipped_rows',
        'audit.decisions', 'audit.unmatched_text', 'audit.reconciliation', 'audit.assumptions',
        'audit.loads', 'audit.runs', 'audit.published_indices', 'audit.published_compliance',
        'audit.published_failure_rates', 'audit.published_predicted_indices', 'audit.restatements',
        'audit.restated_rows', 'audit.format'
    ] as own_tables;

drop view load_ids;
