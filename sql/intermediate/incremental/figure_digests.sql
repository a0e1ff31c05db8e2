-- One row per month: a digest of what its figures rest on, besides its rows. A new log can change
-- that for any month, as when it names a new feeder.
with facts (month, digest) as (
    select month, hash(months) from core.months
    union all
    select month, hash(feeder_months) from core.feeder_months
    union all
    select month, hash(scope_months) from core.scope_months
    union all
    select date '0001-01-01', hash(limits) from core.limits
    union all
    select make_date(year, 1, 1), hash(basic_wages) from core.basic_wages
    union all
    select month, hash((month, is_missing)) from intermediate.coverage
    union all
    select month, hash((scope, scope_id, period, metric, addition)) from intermediate.worst_periods
)

select month, sum(digest)::varchar as digest from facts group by month
