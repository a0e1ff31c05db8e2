-- One row per feeder and stretch of time in the register.
-- A blank cell in a later row of the register keeps the earlier value.
with register as (
    select
        feeders.* replace (coalesce(valid_from, date '0001-01-01') as valid_from)
    from raw.feeders
)

select
    feeder,
    valid_from,
    lead(valid_from, 1, date '9999-12-31') over history as valid_until,
    last_value(substation ignore nulls) over history as substation,
    last_value(feeder_class ignore nulls) over history as feeder_class,
    last_value(installed_kva ignore nulls) over history as installed_kva,
    last_value(customers ignore nulls) over history as customers,
    last_value(length_km ignore nulls) over history as length_km,
    last_value(average_kw ignore nulls) over history as average_kw
from register
window history as (partition by feeder order by valid_from)
