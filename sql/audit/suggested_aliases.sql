-- One row per logged feeder that the register lacks and registered feeder that looks like it.
with logged as (
    select distinct feeder, month
    from core.interruptions
    semi join intermediate.year_to_date_months using (month)
    where feeder in (select unnest([feeder, registered_feeder]) from intermediate.lookalike_feeders)
)

select
    registered_feeder as feeder,
    lookalikes.feeder as alias,
    count(stranger.month) > count(registered.month) as holds_form_back
from intermediate.lookalike_feeders as lookalikes
left join logged as stranger on lookalikes.feeder = stranger.feeder
left join logged as registered
    on registered_feeder = registered.feeder and stranger.month = registered.month
group by registered_feeder, lookalikes.feeder
