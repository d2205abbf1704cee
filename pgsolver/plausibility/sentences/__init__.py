"""How likely a typed sentence is beside a nearby one."""
