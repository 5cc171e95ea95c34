"""Tables, scenarios and parameter sets as files."""
