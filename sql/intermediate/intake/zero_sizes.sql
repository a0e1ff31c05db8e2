-- One row per sheet in force whose every kVA out, or whose every count of customers out, is 0.
with largest as (
    select
        load_id, source_sheet, max(kva_out) as kva_out, max(customers_out)::double as customers_out
    from intermediate.corrected_log_rows
    group by load_id, source_sheet
)

select load_id, source_file, source_sheet, field
from (from largest unpivot (size for field in (kva_out, customers_out)))
inner join intermediate.loads using (load_id)
where size = 0
