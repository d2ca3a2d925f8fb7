"""The scenario file: its schema, reading one, and running one."""
