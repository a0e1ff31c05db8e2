-- One row per log row and correction that this run made to it, or no longer makes. `why` is a
-- message with the correction's reason and reference.
with sides as (
    select earlier_corrections.*, false as is_made from intermediate.earlier_corrections
    union all by name
    select corrected_rows.*, true as is_made from audit.corrected_rows
),

changed as (
    from sides
    qualify count(distinct is_made) over (
        partition by interruption_id, started_at, field, logged_cell, corrected_cell
    ) = 1
)

select
    row_id,
    feeder,
    started_at,
    if(
        is_made,
        message('correction: {reason}', { reason: words }),
        message('correction withdrawn: {reason}', { reason: words })
    ) as why
from (select changed.*, concat(reason, ' (' || reference || ')') as words from changed)
-- A correction that only has a new value was not withdrawn.
qualify is_made or not bool_or(is_made) over (partition by row_id, field)
