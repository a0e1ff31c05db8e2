-- One row per substation or network and month: what its figures were last divided by.
select scope, scope_id, month, installed_kva, customers
from core.scope_months
where scope != 'feeder'
