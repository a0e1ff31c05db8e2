-- One row per month that was observed when the figures were last published.
select month from core.months
