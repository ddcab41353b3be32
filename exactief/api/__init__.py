"""The public functions: read the arguments, ask the question, check the certificate."""
