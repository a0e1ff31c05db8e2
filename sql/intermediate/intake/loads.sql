-- One row per load that the figures rest on. No two have the same name.
select load_id, source_file, is_in_logs, loaded_on from audit.loads where status = 'in_force'
