-- One row per supply point and interruption that reached it, or may have.
-- The most specific evidence wins: a list, then the asset or the device, then the extent.
with pairs as (
    select
        supply_point,
        voltage_level,
        row_evidence.*,
        -- A list of consumers says nothing of a load of the model.
        case when voltage_level is not null then listing end as own_listing,
        row_evidence.transformer in (points.transformer, points.load)
            or position >= transformer_first_position and position < transformer_end_position
            as is_on_transformer,
        position >= device_first_position and position < device_end_position as is_below_device,
        -- No medium-voltage consumer is supplied through a transformer of low-voltage ones.
        row_evidence.transformer is not null and (
            case
                when is_transformer_in_model then position is not null
                else points.transformer is not null
            end
            or voltage_level != 'low' and is_transformer_of_low_voltage
        ) as is_on_another_transformer
    from core.supply_points as points
    inner join core.row_evidence
        on points.feeder = row_evidence.feeder
        and started_at >= valid_from
        and started_at < valid_until
),

judged as (
    select
        supply_point,
        row_id,
        month,
        started_at,
        ended_at,
        open_until,
        is_sustained,
        sustained_over_s,
        case
            when own_listing = 'partial' then 'not_attributed'
            when own_listing is null and is_on_transformer then 'asset'
            when own_listing is null and is_below_device then 'device'
            when own_listing = 'whole'
                or not is_below_device
                or device_first_position is null and is_on_another_transformer
                then case when may_be_wider then 'disputed' end
            when is_whole_feeder then 'whole_feeder'
            -- Nor through another's own transformer, as a rule; but two may share one.
            when device_first_position is null and voltage_level != 'low'
                and is_transformer_of_a_consumer then 'disputed'
            else 'not_attributed'
        end as evidence
    from pairs
    anti join core.listed_supply_points using (row_id, supply_point)
    union all
    select
        supply_point, row_id, month, started_at, ended_at, open_until, is_sustained,
        sustained_over_s, 'list'
    from core.listed_supply_points
    inner join core.row_evidence using (row_id)
)

select judged.*, evidence not in ('not_attributed', 'disputed') as is_reached
from judged
where evidence is not null
