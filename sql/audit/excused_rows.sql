-- One row per sustained log row of the year that is outside the regulated indices only for force
-- majeure.
select
    row_id, incident_id, year_rows.interruption_id, year_rows.feeder, month, year_rows.started_at,
    duration_h, kva_out, origin, cause_group, cause, cause_detail, fmik, ttik_h, network_fmik,
    network_ttik_h, correction_row, reason, reference, year_rows.source_file,
    year_rows.source_sheet, year_rows.source_row
from intermediate.year_rows
inner join core.months using (month)
inner join core.rule_sets using (rule_set)
left join (from audit.corrected_rows where field = 'force_majeure') using (row_id)
where is_force_majeure and not is_regulated and list_contains(counted_origins, origin)
