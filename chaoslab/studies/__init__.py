"""Many models on many dates: running, saving and comparing."""
