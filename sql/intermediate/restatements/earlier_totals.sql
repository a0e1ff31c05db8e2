-- What the figures as last published were divided by, taken before the run rebuilds them.
select scope, scope_id, month, installed_kva, customers from core.scope_months where scope != 'feeder'
