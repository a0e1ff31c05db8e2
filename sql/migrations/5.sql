-- A verdict says whether it could be judged, a load on which day it came, and a restatement what
-- became of the fine. The next run reads the stored logs again, and fills the new tables.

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

alter table audit.restatements add column old_fine_usd double;
alter table audit.restatements add column new_fine_usd double;
alter table audit.restatements add column is_filed boolean;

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

update audit.format set format_version = 5;
