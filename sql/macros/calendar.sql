-- Durations, periods, and the months that a run builds.

-- The first month whose interruptions this run makes anew, and the first whose figures it does.
-- Those of the months before are as the last run left them. See intermediate/row_digests.sql.
create temp macro rows_from() as getvariable('rows_from')::date;

create temp macro figures_from() as getvariable('figures_from')::date;

-- With nothing to keep, they are THE_BEGINNING of warehouse/builder.py.
create temp macro keeps_rows() as year(rows_from()) > 1000;

create temp macro month_number(month) as 12 * year(month) + month(month);

create temp macro hours_between(started_at, ended_at) as
    (epoch_us(ended_at) - epoch_us(started_at)) / 3.6e9;

-- Compared in whole microseconds. An interruption with no end yet is sustained.
create temp macro lasts_over(started_at, ended_at, threshold_s) as
    coalesce(epoch_us(ended_at) - epoch_us(started_at) > threshold_s::bigint * 1000000, true);

create temp macro years_of(days) as days / 365.25;

create temp macro period_start_of(month, period) as
    case period
        when 'month' then month
        when 'year_to_date' then date_trunc('year', month)
        when 'rolling_year' then month - interval 11 month
    end::date;
