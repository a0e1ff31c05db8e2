-- Which consumers have been off longest this year, and how much could not be attributed?
select
    consumer,
    feeder,
    voltage_level,
    fic,
    round(dic_h, 2) as dic_h,
    round(longest_h, 2) as longest_h,
    interruptions_not_attributed
from marts.consumer_indices
where period = 'year_to_date' and month = (select run_month from core.parameters)
order by consumer_indices.dic_h desc, consumer
limit 20
