-- One row per interruption behind the figures as last published, taken before the run builds them
-- again.
select interruptions.* exclude (
    incident_id, duration_h, cause_group, cause, cause_detail, cause_code, equipment_class,
    feeder_class, is_force_majeure, is_open, ens_basis, location
)
from core.interruptions
semi join intermediate.earlier_months using (month)
where month >= rows_from()
