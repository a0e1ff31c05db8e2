-- One row per finding that two exports disagree on an event, close or continue one, or may both be
-- counting it. `why` is its message.
with lookalikes as (
    select
        row_id,
        load_id,
        started_at,
        -- Under one id, an export that corrects the feeder may correct the end too.
        unnest([ended_at, null]) as ended_at,
        coalesce(kva_out, customers_out) as size,
        unnest(['interruption_id', 'feeder']) as field,
        unnest([interruption_id, feeder]) as differing,
        unnest([feeder, interruption_id]) as alike
    from core.interruptions
    where interruption_id is not null
        and started_at::date in (select day from intermediate.shared_days)
    qualify min(load_id) over (partition by started_at)
        < max(load_id) over (partition by started_at)
),

-- The same id, feeder, size and time of day, on a nearby day of a later load.
redated as (
    select
        row_id,
        'started_at' as field,
        started_at::varchar as differing,
        arg_max((row_id, started_at::varchar), row_id) over twin as other
    from core.interruptions
    where hash(interruption_id, started_at::time) in (
        select hash(interruption_id, started_at::time) as id_and_time
        from core.interruptions
        where interruption_id is not null and (select count(*) > 1 from intermediate.loads)
        group by id_and_time
        having min(load_id) < max(load_id)
    )
    window twin as (
        partition by feeder, interruption_id, started_at::time, coalesce(kva_out, customers_out)
    )
    qualify load_id < max(load_id) over twin
        and abs(date_diff('day', started_at, other[2]::timestamp)) between 1 and 27
),

twins as (
    select row_id, field, differing, arg_max((row_id, differing), row_id) over twin as other
    from lookalikes
    window twin as (partition by field, alike, started_at, ended_at, size)
    qualify load_id < max(load_id) over twin and differing != other[2]
)

select
    source_file,
    source_sheet,
    source_row,
    feeder,
    'overlap_differs' as code,
    'row' as field,
    in_english(disagreements) as found,
    message(
        'row disagrees with {place}, which counts instead: {disagreements}',
        { place: place_of(counted_in, counted_sheet, counted_row), disagreements: disagreements }
    ) as why
from intermediate.overlapped_rows
where disagreements is not null

union all
select
    source_file, source_sheet, source_row, feeder, 'closed_elsewhere', 'ended_at', null,
    message(
        'ended_at is blank here and {end} in {place}, which counts instead',
        { 'end': closed_at, place: place_of(counted_in, counted_sheet, counted_row) }
    )
from intermediate.overlapped_rows
where closed_at is not null

union all
select
    source_file, source_sheet, source_row, feeder, 'continuation', 'row', null,
    message(
        'row continues {place} from the midnight at which its export begins; they count as one',
        { place: place_of(counted_in, counted_sheet, counted_row) }
    )
from intermediate.overlapped_rows
where is_continuation

union all
select
    own.source_file, own.source_sheet, own.source_row, own.feeder, 'possible_overlap', field,
    differing,
    message(
        'row is like {place} but for its {field} (''{there}'' there); both are counted',
        {
            place: place_of(later.source_file, later.source_sheet, later.source_row),
            field: field, there: other[2]
        }
    )
from (from twins union all from redated) as twins
inner join core.interruptions as own on twins.row_id = own.row_id
inner join core.interruptions as later on twins.other[1] = later.row_id
