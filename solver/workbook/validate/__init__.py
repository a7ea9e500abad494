"""From the input tables to the parts of a case, with a finding for whatever is wrong."""
