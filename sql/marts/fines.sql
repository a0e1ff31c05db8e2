-- One row per month and period: an estimate of the exposure to fines.
select
    month,
    period,
    rule_set,
    count(distinct scope_id) filter (verdict = 'breach' and scope = 'feeder') as feeders_in_breach,
    count(*) filter (verdict = 'breach') as indicators_in_breach,
    count(*) filter (not is_judged) as indicators_not_judged,
    exact_sum(fine_usd) as fine_usd
from marts.compliance
group by month, period, rule_set
