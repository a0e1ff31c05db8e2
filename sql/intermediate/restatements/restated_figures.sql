-- One row per index, verdict or fine that this run changed, in a month that an earlier run
-- published.
select changed_figures.* exclude (since) from intermediate.changed_figures where since = 'last_run'
