/* Which feeders do the logs name? A start for feeders.csv, to which the others must be added.
   It gives no sizes: those of only some feeders would add up to too small a network. */
select feeder, substation, feeder_class, null as installed_kva, null as customers, null as length_km
from core.feeder_months
where month = (select run_month from core.parameters)
order by substation, feeder
