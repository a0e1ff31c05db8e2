-- One row per day on which a sustained interruption began, with the network's indices of that day.
select
    day,
    interruptions,
    ttik_h,
    saidi_h,
    daily_metric,
    threshold_h,
    exceeds(if(daily_metric = 'saidi_h', saidi_h, ttik_h), threshold_h) as is_major
from intermediate.daily_indices
left join marts.med_thresholds on year(day) = med_thresholds.year
