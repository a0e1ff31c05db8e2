-- Groups of origins and of equipment classes.

create temp macro origin_side_of(origin) as
    case when origin in ('planned', 'unplanned', 'unknown') then origin else 'external' end;

create temp macro is_line(equipment_class) as
    equipment_class in ('overhead_line', 'underground_cable');

-- Under which origin the regulator's form counts an interruption, and under which it has its
-- indices: of the external origins, only the transmitter has columns for those.
create temp macro counted_under(origin) as
    case origin when 'unknown' then 'unplanned' when 'external' then 'transmitter' else origin end;

create temp macro indexed_under(origin) as
    if(origin_side_of(origin) = 'external', 'transmitter', counted_under(origin));

-- The measures in which a loss is predicted: as shares of the feeder, and as amounts.
create temp macro loss_measures() as [
    'fmik', 'ttik_h', 'saifi', 'saidi_h', 'ens_kwh', 'kva', 'kva_h', 'customer_count', 'customer_h'
];
