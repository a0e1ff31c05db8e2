-- The months that were observed when the figures were last published.
select month from core.months
