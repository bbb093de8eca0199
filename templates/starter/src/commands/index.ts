// Each command that is exported here can be run as `corvel <name>`.
export {}
