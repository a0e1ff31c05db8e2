-- One row per log row whose event counts in another export. `disagreements` is a message that says
-- where the two rows differ, or NULL.
with sides as (
    select
        usable_rows.*,
        nullif(classifications.origin, 'unknown') as origin,
        row_id in (select row_id from intermediate.continued_rows) as is_continuation
    from intermediate.usable_rows
    inner join (select distinct origin_text, origin from core.classifications) as classifications
        on usable_rows.origin_text is not distinct from classifications.origin_text
    where row_id in (select unnest([row_id, counted_row_id]) from core.superseded_rows)
)

select
    own.row_id,
    counted.row_id as counted_row_id,
    own.is_continuation,
    own.load_id,
    own.source_file,
    own.source_sheet,
    own.source_row,
    own.feeder,
    counted.source_file as counted_in,
    counted.source_sheet as counted_sheet,
    counted.source_row as counted_row,
    case when own.ended_at is null and not own.is_continuation then counted.ended_at end
        as closed_at,
    joined_by_semicolons([
        case when not own.is_continuation then
            disagreement('started_at', own.started_at, counted.started_at)
        end,
        -- An end at the midnight where one export stops is no disagreement.
        case when not own.is_continuation or counted.ended_at > own.started_at then
            disagreement('ended_at', own.ended_at, counted.ended_at)
        end,
        -- A size that only the skipped row has is lost to the figures.
        size_disagreement('kva_out', own.kva_out, counted.kva_out),
        size_disagreement('customers_out', own.customers_out, counted.customers_out),
        disagreement('installed_kva', own.installed_kva, counted.installed_kva),
        disagreement('customers_served', own.customers_served, counted.customers_served),
        disagreement('origin', own.origin, coalesce(counted.origin, 'unknown')),
        disagreement('cause', own.cause, counted.cause),
        disagreement('equipment_class', own.equipment_text, counted.equipment_text),
        disagreement(
            'force_majeure',
            coalesce(own.force_majeure, false),
            coalesce(counted.force_majeure, false)
        ),
        disagreement('interruption_id', own.interruption_id, counted.interruption_id)
    ]) as disagreements
from core.superseded_rows
inner join sides as own on superseded_rows.row_id = own.row_id
inner join sides as counted on superseded_rows.counted_row_id = counted.row_id
