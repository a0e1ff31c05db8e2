/* How did each year go, with and without its major event days? */
select
    year(month) as year,
    months_observed,
    major_event_days,
    round(major.ttik_h, 3) as ttik_h,
    round(ttik_without_med_h, 3) as ttik_without_med_h,
    round(major.saidi_h, 3) as saidi_h,
    round(saidi_without_med_h, 3) as saidi_without_med_h
from marts.indices_without_med as major
inner join marts.indices using (scope, scope_id, month, period)
where scope = 'network' and period = 'year_to_date'
qualify month = max(month) over (partition by year(month))
order by year
