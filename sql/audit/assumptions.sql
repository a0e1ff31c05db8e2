-- One row per thing that the run assumed or could not do. A warning may make a figure mislead.
with notes as (
    from intermediate.load_notes
    union all from intermediate.reading_notes
    union all from intermediate.row_notes
    union all from intermediate.feeder_notes
    union all from intermediate.network_total_notes
    union all from intermediate.history_notes
    union all from intermediate.rule_notes
    union all from intermediate.class_notes
    union all from intermediate.rate_notes
    union all from intermediate.model_notes
    union all from intermediate.consumer_notes
    union all from intermediate.not_judged_notes
    union all from intermediate.sensitivity_notes
)

select
    code,
    is_warning,
    in_english(notes.message) as message,
    notes.message->>'template' as message_template,
    notes.message->>'arguments' as message_arguments
from notes
