-- One row per month whose figures this run builds again, or that their periods take in.
select month from core.months where month >= period_start_of(figures_from(), 'rolling_year')
