-- One row per feeder and month that rates and predictions rest on, up to the month of the run.
select feeder_months.feeder, months.*
from core.feeder_months
inner join core.months using (month)
where months.month <= (select run_month from core.parameters)
