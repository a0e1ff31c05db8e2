/* Vegetation or animals? Each feeder's unplanned interruptions of the last 12 months. */
select
    feeder,
    count(*) filter (cause_subgroup = 'vegetation') as vegetation_count,
    count(*) filter (cause_subgroup = 'animals') as animal_count,
    round(sum(if(cause_subgroup = 'vegetation', ttik_h, 0)), 3) as vegetation_ttik_h,
    round(sum(if(cause_subgroup = 'animals', ttik_h, 0)), 3) as animal_ttik_h,
    /* Environmental, but of no one subgroup, as "flora y fauna". */
    count(*) filter (cause_subgroup is null) as unclear
from core.interruptions
inner join core.parameters on month between run_month - interval 11 month and run_month
where is_sustained and origin = 'unplanned' and (
    cause_subgroup in ('vegetation', 'animals')
    or cause_subgroup is null and cause_group = 'environment'
)
group by feeder
order by vegetation_ttik_h + animal_ttik_h desc nulls last, feeder
