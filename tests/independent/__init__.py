"""Implementations that share no code with the library, and mutants that measure the audit."""
