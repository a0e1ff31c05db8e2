-- As staging/row_digests.sql, of what a month's figures rest on besides its rows. A new log can
-- change that for any month: by naming a new feeder, for one.
with facts (month, digest) as (
    select month, hash(months) from core.months
    union all
    select month, hash(feeder_months) from core.feeder_months
    union all
    select month, hash(scope_months) from core.scope_months
    union all
    select date '0001-01-01', hash(limits) from core.limits
)

select month, sum(digest)::varchar as digest from facts group by month
