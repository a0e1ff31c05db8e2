-- Used while building. They are temporary, so the warehouse does not depend on them.

-- DuckDB adds doubles in whatever order its threads finish, which changes the last digits from
-- run to run. Whole multiples of 2^-60 add up to the same total in any order.
create temp macro in_grains(amount) as (amount * pow(2, 60))::hugeint;

create temp macro from_grains(grains) as grains::double / pow(2, 60);

create temp macro exact_sum(amount) as from_grains(sum(in_grains(amount)));

-- Quicker, for millions of groups: good to 10 decimals, and the same in any order up to 131,072.
create temp macro small_sum(amount) as sum(ceil(amount * pow(2, 36))) / pow(2, 36);

-- The first month whose interruptions this run makes anew, and the first whose figures it does.
-- Those of the months before are as the last run left them. See intermediate/row_digests.sql.
create temp macro rows_from() as getvariable('rows_from')::date;

create temp macro figures_from() as getvariable('figures_from')::date;

-- With nothing to keep, they are THE_BEGINNING of warehouse/builder.py.
create temp macro keeps_rows() as year(rows_from()) > 1000;

create temp macro month_number(month) as 12 * year(month) + month(month);

-- A sum that is unknown as soon as one of its terms is.
create temp macro whole_sum(amount) as
    case when count(amount) = count(*) then exact_sum(amount) end;

-- DuckDB gives infinity for x / 0.
create temp macro per(amount, base) as amount / nullif(base, 0);

create temp macro variance_of(terms, total, total_of_squares) as
    per(total_of_squares - per(total ** 2, terms), terms - 1);

create temp macro hours_between(started_at, ended_at) as
    (epoch_us(ended_at) - epoch_us(started_at)) / 3.6e9;

-- Compared in whole microseconds. An interruption with no end yet is sustained.
create temp macro lasts_over(started_at, ended_at, threshold_s) as
    coalesce(epoch_us(ended_at) - epoch_us(started_at) > threshold_s::bigint * 1000000, true);

-- The margin only absorbs floating-point error: a value equal to its limit passes.
create temp macro exceeds(amount, limit_value) as amount > limit_value * (1 + 1e-9);

create temp macro origin_side_of(origin) as
    case when origin in ('planned', 'unplanned', 'unknown') then origin else 'external' end;

create temp macro is_line(equipment_class) as
    equipment_class in ('overhead_line', 'underground_cable');

-- The class that takes a feeder's place under a rule set with the other pair of names.
create temp macro stand_in_of(feeder_class) as
    case feeder_class
        when 'urban' then 'high_density'
        when 'rural' then 'low_density'
        when 'high_density' then 'urban'
        when 'low_density' then 'rural'
    end;

-- A feeder with no class may be held to any limit but the network's.
create temp macro applies_to(limit_class, own_class) as
    limit_class in (own_class, stand_in_of(own_class))
    or own_class is null and limit_class != 'network';

create temp macro years_of(days) as days / 365.25;

-- A message is JSON: its English template, and the arguments that fill it. The head of
-- language/messages.py describes templates. `in_english(message)`, a Python function, writes it out.
create temp macro message
    (template) as json_object('template', template, 'arguments', json_object()),
    (template, arguments) as json_object('template', template, 'arguments', arguments);

-- "a, b, c and 4 more", for messages.
create temp macro few(items) as
    array_to_string(items[:3], ', ')
    || case when len(items) > 3 then format(' and {} more', len(items) - 3) else '' end;

create temp macro first_few(items) as few(list_sort(items));

create temp macro place_of(file, sheet, row_number) as
    file || coalesce(', sheet ''' || sheet || '''', '') || ', row ' || row_number;

-- Messages name the weightiest rows. `min(weighed_row(...), 3)` picks them, `top_rows` picks again
-- from several such lists, and `places_of` writes them out.
create temp macro weighed_row(weight, file, sheet, row_number) as
    { lightness: -abs(weight::double), file: file, sheet: sheet, row_number: row_number };

create temp macro top_rows(lists) as list_sort(flatten(list(lists)))[:3];

create temp macro places_of(top, row_count) as
    array_to_string([place_of(item.file, item.sheet, item.row_number) for item in top], '; ')
    || case when row_count > 3 then format(' and {} more', row_count - 3) else '' end;

-- The index and whose it is, as messages name them.
create temp macro indicator_name(scope, scope_id, metric) as
    if(metric = 'fmik', 'FMIK', 'TTIK') || ' of ' || if(scope = 'network', 'the network', scope_id);

create temp macro in_words(item) as coalesce(regexp_replace(item::varchar, '\.0$', ''), 'none');

-- "kva_out 100 here, 250 there", or NULL where the two agree or one is silent.
create temp macro disagreement(name, here, there) as
    case when here != there then
        format('{} {} here, {} there', name, in_words(here), in_words(there))
    end;

-- "limit went from 7 to 9.5", or NULL where it did not change.
create temp macro went(name, earlier, later) as
    case when earlier is distinct from later then
        format('{} went from {} to {}', name, in_words(earlier), in_words(later))
    end;

create temp macro period_start_of(month, period) as
    case period
        when 'month' then month
        when 'year_to_date' then date_trunc('year', month)
        when 'rolling_year' then month - interval 11 month
    end::date;

create temp macro part_of(whole, part) as case when whole is not null then coalesce(part, 0) end;

-- A part that is the whole leaves 0, not the rounding error of their sums.
create temp macro remainder(whole, part, is_known) as
    case when is_known and whole is not null then
        if(exceeds(whole, coalesce(part, 0)), whole - coalesce(part, 0), 0)
    end;

-- `is_final`: nothing more can be added to the value.
create temp macro verdict_of(amount, strict_limit, lax_limit, is_final) as
    case
        when exceeds(amount, lax_limit) then 'breach'
        when exceeds(amount, strict_limit) then 'class_needed'
        when is_final then 'pass'
        else 'open'
    end;

-- Under which origin the regulator's form counts an interruption, and under which it has its
-- indices: of the external origins, only the transmitter has columns for those.
create temp macro counted_under(origin) as
    case origin when 'unknown' then 'unplanned' when 'external' then 'transmitter' else origin end;

create temp macro indexed_under(origin) as
    if(origin_side_of(origin) = 'external', 'transmitter', counted_under(origin));
