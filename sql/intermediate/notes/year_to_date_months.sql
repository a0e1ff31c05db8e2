-- One row per calendar month from January to the run's month, whether it was observed or not.
select month, log_rows is not null as is_observed, log_rows
from (
    select unnest(
        generate_series(date_trunc('year', run_month), run_month, interval 1 month)
    )::date as month
    from core.parameters
)
left join core.months using (month)
