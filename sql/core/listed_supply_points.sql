-- One row per interruption and supply point whose consumers it lists.
select distinct row_id, supply_point
from intermediate.listed_ids
inner join core.consumers using (consumer)
