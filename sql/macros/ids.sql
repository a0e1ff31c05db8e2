-- The ids of assets, devices and consumers, as people type them.

-- Ids are compared without case, accents, spaces or the zeros at their start, and without the .0
-- that a spreadsheet may add. Likeness never makes a match.
create temp macro id_key(id) as
    ltrim(regexp_replace(lower(strip_accents(id)), '[\s\p{Z}]|\.0$', '', 'g'), '0');

-- NULL for a word that stands where an id should: CONELEC's 0 for several transformers, the
-- CAL-060's Principal and Ninguna, or the name of a kind of equipment.
create temp macro as_id(cell) as
    case when cell is not null then
        if(
            id_key(cell) in (
                '', '.', 'ninguna', 'ninguno', 'none', 'no', 'si', 'yes', 'na', 'n.a.', 'nd', 'sn',
                'noaplica', 'desconocido', 'desconocida', 'sinidentificar', 'sincodigo',
                'sinnumero', 'sininformacion', 'varios', 'varias', 'several', 'various',
                'multiple', 'multiples', 'todos', 'todas', 'all', 'otro', 'otra', 'otros', 'other',
                'principal', 'respaldo', 'main', 'backup', 'transformador', 'transformer',
                'fusible', 'fuse', 'reconectador', 'recloser', 'seccionador', 'switch',
                'interruptor', 'disyuntor', 'breaker', 'trafo', 'noidentificado', 'pendiente',
                'pordefinir', 'particular', 'nn', 'xxx'
            ),
            null,
            cell
        )
    end;

-- The ids in a cell. As with a feeder's aliases, commas separate only where nothing else does.
create temp macro ids_in(cell) as
    list_filter(
        [
            regexp_replace(part, '^[\s\p{Z}]+|[\s\p{Z}]+$', '', 'g')
            for part in regexp_split_to_array(cell, if(regexp_matches(cell, '[;|\n]'), '[;|\n]', ','))
        ],
        lambda id: id != ''
    );
