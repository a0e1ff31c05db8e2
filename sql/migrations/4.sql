-- A log may say whether the whole feeder was off. The next run reads the stored logs again.

alter table raw.log_rows add column extent_text varchar;

update audit.format set format_version = 4;
