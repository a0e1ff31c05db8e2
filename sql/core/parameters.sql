-- One row: the settings, the month of the run, and the basic wage of its year.
select run_month, settings.*, basic_wage_usd
from intermediate.settings
cross join intermediate.chosen_month
left join core.basic_wages on year(run_month) = basic_wages.year
