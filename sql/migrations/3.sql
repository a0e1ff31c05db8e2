-- A predicted verdict says which method it used. Format 2 had only the one.

alter table marts.compliance add column method varchar;
update marts.compliance set method = 'history' where period = 'predicted_year';

alter table audit.published_compliance add column method varchar;
update audit.published_compliance set method = 'history' where period = 'predicted_year';

update audit.format set format_version = 3;
