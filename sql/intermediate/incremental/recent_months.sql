-- The months whose figures this run makes anew, and the earlier ones that their periods take in.
select month from core.months where month >= period_start_of(figures_from(), 'rolling_year')
