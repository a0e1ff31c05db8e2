/* Where does equipment fail more often than in the network, by more than chance would explain? */
select
    own.scope_id as feeder,
    equipment_class,
    own.failures,
    round(own.rate_per_year, 4) as rate_per_year,
    round(network.rate_per_year, 4) as network_rate_per_year,
    exposure_unit
from marts.failure_rates as own
inner join marts.failure_rates as network using (equipment_class, exposure_unit)
where own.scope = 'feeder' and network.scope = 'network' and own.rate_ci_low > network.rate_per_year
order by own.rate_per_year / network.rate_per_year desc, feeder, equipment_class
