"""Making a compact parser of a full one."""
