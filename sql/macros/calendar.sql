-- Durations, periods, and the months that a run builds.

-- The first month whose interruptions this run builds again, and the first whose figures it does.
-- Those of the months before are as the last run left them. See warehouse/incremental.py.
create temp macro rows_from() as getvariable('rows_from')::date;

create temp macro figures_from() as getvariable('figures_from')::date;

-- With nothing to keep, they are EVERY_MONTH of that module.
create temp macro keeps_rows() as year(rows_from()) > 1000;

create temp macro month_number(month) as 12 * year(month) + month(month);

create temp macro hours_between(started_at, ended_at) as
    (epoch_us(ended_at) - epoch_us(started_at)) / 3.6e9;

-- Compared in whole microseconds. An interruption with no end yet is sustained.
create temp macro lasts_over(started_at, ended_at, threshold_s) as
    coalesce(epoch_us(ended_at) - epoch_us(started_at) > threshold_s::bigint * 1000000, true);

create temp macro years_of(days) as days / 365.25;

-- A period runs from this month to the month that it is named for.
create temp macro period_start_of(month, period) as
    case period
        when 'month' then month
        when 'year_to_date' then date_trunc('year', month)
        when 'rolling_year' then month - interval 11 month
    end::date;

-- Adds months up into periods. `monthly` has scope, scope_id, part and month, and its other columns
-- are added up. They must be whole numbers, as those add up alike in any order. The result has a
-- row for each part, each month of `calendar`, and each period.
create temp macro period_sums(monthly, calendar) as table
    select
        scope,
        scope_id,
        part,
        month,
        unnest(['month', 'year_to_date', 'rolling_year']) as period,
        unnest([
            columns(* exclude (scope, scope_id, part, month)),
            sum(columns(* exclude (scope, scope_id, part, month))) over year_to_date,
            sum(columns(* exclude (scope, scope_id, part, month))) over rolling_year
        ])
    from (select distinct scope, scope_id, part from query_table(monthly))
    cross join query_table(calendar)
    left join query_table(monthly) using (scope, scope_id, part, month)
    window
        by_month as (partition by scope, scope_id, part order by month_number(month)),
        year_to_date as (by_month range month(month) - 1 preceding),
        rolling_year as (by_month range 11 preceding);
