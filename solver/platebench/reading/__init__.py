"""What users type: text encodings, YAML fields, formulas and shapes."""
