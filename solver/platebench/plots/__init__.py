"""Tables and solutions in, figures out."""
