-- One row per supply point of consumers, observed month, yearly period and metric.
-- A view cannot call our macros, so core.consumer_limits stores where "over the limit" begins.
with doubts as (
    select supply_point, month, period, sum(row_count) as row_count, sum(longest_h) as longest_h
    from (select distinct supply_point, feeder from core.supply_points where supply_point > 0)
    inner join core.consumer_doubts using (feeder)
    group by supply_point, month, period
),

amounts as (
    select
        supply_point, month, period, metric, feeder, voltage_level, customers, months_observed,
        interruptions_not_attributed, is_log_whole,
        case metric when 'fic' then fic else dic_h end::double as value,
        case metric
            when 'fic' then fic_at_worst + coalesce(doubts.row_count, 0)
            else dic_at_worst_h + coalesce(doubts.longest_h, 0)
        end::double as worst
    from core.supply_point_indices
    left join doubts using (supply_point, month, period)
    cross join (values ('fic'), ('dic_h')) as metrics (metric)
    where period != 'month'
),

judged as (
    select
        amounts.*,
        limit_value,
        breach_fine_usd,
        coalesce(is_log_whole and worst <= highest_passing_value, false) as is_supported,
        case
            when limit_value is null then 'limit_needed'
            when value > highest_passing_value then 'breach'
            when months_observed = 12 and is_supported then 'pass'
            else 'open'
        end as verdict
    from amounts
    left join core.consumer_limits using (month, voltage_level, metric)
)

select
    supply_point, month, period, metric, feeder, voltage_level, customers, months_observed,
    interruptions_not_attributed, value, limit_value, verdict,
    verdict = 'breach' or is_supported as is_judged,
    case when limit_value is not null then worst end as value_at_worst,
    breach_fine_usd * case
        when verdict = 'breach' then 1
        -- Nothing so far, unless a whole year's verdict is withheld.
        when verdict = 'pass' or value is not null and months_observed < 12 then 0
    end as fine_usd
from judged
