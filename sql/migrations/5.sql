-- A verdict says whether it could be judged, a load on which day it came, and a restatement what
-- became of the fine. Months can be filed. A log row has its asset, device and consumers.
-- The next run reads the stored logs again, and fills the new tables.

alter table audit.loads add column loaded_on date;
update audit.loads set loaded_on = coalesce(
    (select run_started_at::date from audit.runs where runs.run_id = loads.run_id), current_date
);

alter table marts.compliance add column is_judged boolean;
alter table marts.compliance add column value_at_worst double;
update marts.compliance
set is_judged = verdict = 'breach' or verdict != 'class_needed' and value is not null;

alter table audit.published_compliance add column is_judged boolean;
alter table audit.published_compliance add column value_at_worst double;
update audit.published_compliance
set is_judged = verdict = 'breach' or verdict != 'class_needed' and value is not null;

alter table marts.fines add column consumer_fine_usd double;
alter table marts.fines add column total_fine_usd double;
alter table marts.fines add column fine_leaves_out varchar;
alter table marts.fines add column consumers_with_limits bigint;
alter table marts.fines add column consumers_in_breach bigint;
alter table marts.fines add column consumer_indicators_in_breach bigint;
alter table marts.fines add column consumer_indicators_not_judged bigint;
update marts.fines set
    total_fine_usd = fine_usd,
    fine_leaves_out = if(period = 'predicted_year', 'not_predicted', 'no_consumers');

alter table audit.restatements add column old_fine_usd double;
alter table audit.restatements add column new_fine_usd double;
alter table audit.restatements add column is_filed boolean;

alter table raw.log_rows add column end_basis varchar;
alter table raw.log_rows add column asset_text varchar;
alter table raw.log_rows add column device_text varchar;
alter table raw.log_rows add column location varchar;
alter table raw.log_rows add column consumers_text varchar;
alter table core.interruptions add column if not exists extent varchar;
alter table core.interruptions add column asset varchar;
alter table core.interruptions add column device varchar;
alter table core.interruptions add column location varchar;
alter table core.interruptions add column consumers varchar;

-- Text that is already stored has no template, and stays in English.
alter table raw.rejections add column reason_template varchar;
alter table raw.rejections add column reason_arguments varchar;
alter table raw.findings add column reason_template varchar;
alter table raw.findings add column reason_arguments varchar;
alter table raw.skipped_rows add column code varchar;
alter table raw.skipped_rows add column reason_template varchar;
alter table raw.skipped_rows add column reason_arguments varchar;
alter table raw.decisions add column code varchar;
alter table raw.decisions add column grounds_template varchar;
alter table raw.decisions add column grounds_arguments varchar;
alter table audit.restatements add column grounds_template varchar;
alter table audit.restatements add column grounds_arguments varchar;

-- An older format did not tell a draft from a filing, so each month that it had reported counts as
-- filed: as its own last run left it, or else as the last run of all did.
create table audit.filings (
    month date, filing integer, run_id integer, filed_at timestamp, filed_by varchar,
    form_sha256 varchar, pdf_sha256 varchar
);
insert into audit.filings by name
with published as (from audit.runs where outcome = 'published'),
reported as (
    select distinct month
    from audit.published_indices
    where scope = 'network' and month <= (select max(run_month) from published)
)
select month, 0 as filing, run_id, run_started_at as filed_at, run_by as filed_by
from reported, published
qualify row_number() over (
    partition by month order by run_month is not distinct from month desc, run_id desc
) = 1
order by month;
update audit.restatements set is_filed = true;
update audit.format set own_tables = list_append(own_tables, 'audit.filings');

update audit.format set format_version = 5;
