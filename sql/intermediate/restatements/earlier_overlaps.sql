-- One row per log row that counted elsewhere when the figures were last published.
select row_id from core.superseded_rows
