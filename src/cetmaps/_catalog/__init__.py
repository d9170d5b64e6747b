"""The catalogue: designs as data, names, stored tables and the hosts' registries."""
