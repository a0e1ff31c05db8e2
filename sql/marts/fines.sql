-- One row per month and period: an estimate of the exposure to fines.
with of_feeders as (
    select
        month,
        period,
        rule_set,
        count(distinct scope_id) filter (verdict = 'breach' and scope = 'feeder')
            as feeders_in_breach,
        count(*) filter (verdict = 'breach') as indicators_in_breach,
        count(*) filter (not is_judged) as indicators_not_judged,
        exact_sum(fine_usd) as fine_usd
    from marts.compliance
    group by month, period, rule_set
)

select
    of_feeders.*,
    consumer_fine_usd,
    coalesce(fine_usd + consumer_fine_usd, fine_usd, consumer_fine_usd) as total_fine_usd,
    case
        when period = 'predicted_year' then 'not_predicted'
        when consumer_fines.month is null then 'no_consumers'
        else fine_leaves_out
    end as fine_leaves_out,
    consumers_with_limits,
    consumers_in_breach,
    consumer_indicators_in_breach,
    consumer_indicators_not_judged
from of_feeders
left join core.consumer_fines using (month, period)
