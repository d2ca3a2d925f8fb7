"""One question each, asked of a system or a device."""
