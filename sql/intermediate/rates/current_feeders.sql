-- One row per feeder, as it stands in the month of the run, with how long it has been observed.
with observed as (
    select
        feeder,
        count(*) as months_of_history,
        years_of(sum(days)) as feeder_years,
        years_of(sum(days) filter (has_kva)) as years_with_kva,
        years_of(sum(days) filter (has_customers)) as years_with_customers,
        years_of(sum(days) filter (has_energy)) as years_with_energy
    from intermediate.history_months
    group by feeder
)

select feeder_months.*, observed.* exclude (feeder)
from core.feeder_months
inner join observed using (feeder)
where feeder_months.month = (select run_month from core.parameters)
