"""The parts of `no_plan`: each finds one kind of cause, and the change that removes it."""
