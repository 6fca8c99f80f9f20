"""The differential tester."""
