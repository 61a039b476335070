"""One module a rule: it reads the rule's inputs, calls the library and writes the outputs."""

FAILURE = "job failed: "  # starts the line of a log that says why
