-- What one interruption adds to the indices of its feeder, or of the network: `installed_kva` is
-- that of either. A momentary interruption adds nothing.

-- FMIK = kVA out / installed kVA [interruptions].
create temp macro fmik_of(is_sustained, kva_out, installed_kva) as
    is_sustained::integer * per(kva_out, installed_kva);

-- TTIK = that share * duration [h].
create temp macro ttik_h_of(is_sustained, kva_out, installed_kva, duration_h) as
    fmik_of(is_sustained, kva_out, installed_kva) * duration_h;

-- Whether a rule set counts the interruption. The last two arguments are columns of core.rule_sets.
create temp macro counts_against_limits(
    origin, is_force_majeure, counted_origins, counts_force_majeure
) as
    list_contains(counted_origins, origin) and (counts_force_majeure or not is_force_majeure);
