-- Sums and ratios.

-- DuckDB adds doubles in whatever order its threads finish, which changes the last digits from
-- run to run. Whole multiples of 2^-60 add up to the same total in any order.
create temp macro to_fixed_point(amount) as (amount * pow(2, 60))::hugeint;

create temp macro from_fixed_point(fixed_point) as fixed_point::double / pow(2, 60);

create temp macro exact_sum(amount) as from_fixed_point(sum(to_fixed_point(amount)));

-- Quicker, for millions of groups: good to 10 decimals, and the same in any order up to 131,072.
create temp macro small_sum(amount) as sum(ceil(amount * pow(2, 36))) / pow(2, 36);

-- A sum that is unknown as soon as one of its terms is.
create temp macro whole_sum(amount) as
    case when count(amount) = count(*) then exact_sum(amount) end;

-- DuckDB gives infinity for x / 0.
create temp macro per(amount, base) as amount / nullif(base, 0);

create temp macro variance_of(terms, total, total_of_squares) as
    per(total_of_squares - per(total ** 2, terms), terms - 1);

create temp macro part_of(whole, part) as case when whole is not null then coalesce(part, 0) end;

-- A part that is the whole leaves 0, not the rounding error of their sums.
create temp macro remainder(whole, part, is_known) as
    case when is_known and whole is not null then
        if(exceeds(whole, coalesce(part, 0)), whole - coalesce(part, 0), 0)
    end;
