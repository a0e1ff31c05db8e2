-- One row per assumption or warning about how the network model fits the register and the log.
with modelled as (
    select distinct feeder from marts.modelled_failures
),

sizes as (
    select feeder, sum(kva) as model_kva, sum(customers) as model_customers
    from marts.predicted_loads
    where scenario = 'expected'
    group by feeder
),

opposite_verdicts as (
    select distinct scope_id
    from marts.compliance
    inner join marts.predicted_indices as other using (scope, scope_id)
    where period = 'predicted_year' and other.scenario = 'expected'
        and other.method != compliance.method
        and exceeds(value, limit_value)
            != exceeds(if(metric = 'fmik', other.fmik, other.ttik_h), limit_value)
)

select 'model_unknown_feeders' as code, true as is_warning, message(
    'The model has feeders that the register and the logs lack, so they get no verdict: {feeders}. '
    || 'Correct their names, or add them to feeders.csv.',
    { feeders: first_few(list(feeder)) }
) as message
from modelled
anti join intermediate.current_feeders using (feeder)
having count(*) > 0

union all
select 'model_partial', false, message(
    'The model lacks {feeders}: they, and the whole network, are predicted from history.',
    { feeders: first_few(list(feeder)) }
)
from intermediate.current_feeders
anti join modelled using (feeder)
where exists (from modelled)
having count(*) > 0

union all
select 'model_size', true, message(
    'The model''s kVA or customers are over 10% off those of the feeder, on {feeders}.',
    { feeders: first_few(list(feeder)) }
)
from sizes
inner join intermediate.current_feeders using (feeder)
where abs(model_kva - installed_kva) > installed_kva / 10
    or abs(model_customers - customers) > customers / 10
having count(*) > 0

union all
select 'model_calibration', true, message(
    'The log shows over twice, or under half, the FMIK or TTIK that the model gives {feeders}.',
    { feeders: first_few(list(feeder)) }
)
from marts.calibration
where fmik_observed not between fmik_predicted / 2 and fmik_predicted * 2
    or ttik_observed_h not between ttik_predicted_h / 2 and ttik_predicted_h * 2
having count(*) > 0

union all
select 'methods_differ', true, message(
    'The network model and the history fall on opposite sides of a limit for {feeders}: see '
    || 'marts.predicted_indices.',
    { feeders: first_few(list(scope_id)) }
) from opposite_verdicts having count(*) > 0
